"""Power cuts on MicroPython's own littlefs, each followed by a boot from what the flash then holds.

The Unix port repeats what a fake board's flash was asked to do, and tears each write to the chip in
turn. It then runs boot.py, signboot.mpy and main.py from that flash. The application is a stand-in.
"""

import json
import zlib
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

from stpsign_host import unix_port

_SCRIPT = r"""
import binascii, builtins, json, os, sys, vfs

class Chip:
    def __init__(self, data):
        self.data, self.writes = bytearray(data), []
    def readblocks(self, block, buffer, offset=0):
        start = 4096 * block + offset
        buffer[:] = memoryview(self.data)[start : start + len(buffer)]
    def writeblocks(self, block, buffer, offset=0):
        self.put(4096 * block + offset, bytes(buffer))
        self.writes.append((4096 * block + offset, bytes(buffer)))
    def put(self, start, data):
        self.data[start : start + len(data)] = data
    def ioctl(self, operation, block):
        if operation == 6:
            self.writeblocks(block, b"\xff" * 4096)
        return {4: len(self.data) // 4096, 5: 4096}.get(operation, 0)
    def __enter__(self):
        vfs.mount(vfs.VfsLfs2(self, progsize=256), "/")
        os.chdir("/")
    def __exit__(self, *_):
        vfs.umount("/")

def cuts(image, writes):
    whole = Chip(image)
    for start, data in writes:
        torn = Chip(whole.data)
        torn.put(start, data[:20])
        yield torn
        whole.put(start, data)
    yield whole

def perform(operations):
    for name, *arguments in operations:
        if name == "write":
            with open(arguments[0], "wb") as file:
                file.write(binascii.unhexlify(arguments[1]))
        else:
            getattr(os, name)(*arguments)

def read(path):
    try:
        with open(path, "rb") as file:
            return file.read()
    except OSError:
        return b""

def exists(path):
    try:
        return os.stat(path)
    except OSError:
        return False

def walk(folder):
    for entry in list(os.ilistdir(folder)):
        path = folder + entry[0]
        if entry[1] == 0x4000:
            yield path, None
            yield from walk(path + "/")
        else:
            yield path, binascii.crc32(read(path))

class Stand:
    OUT, soft_reset = 1, sys.exit
    Pin = darken = None
    def __init__(self, *_, **__):
        pass
    def run(folder):
        ran["signapp"] = None

Stand.Pin = Stand.darken = Stand

def load(name, *rest):
    if name.startswith(("machine", "signapp")):
        return Stand
    if name == "signboot" and name not in sys.modules:
        ran["signboot.mpy"] = binascii.crc32(read("signboot.mpy"))
    return real_import(name, *rest)

def boot():
    ran.clear()
    sys.modules.pop("signboot", None)
    try:
        for name in job["scripts"]:
            if source := read(name):
                ran[name] = binascii.crc32(source)
                exec(source, {})
    except SystemExit:
        boot()

def power_on(chip):
    with chip:
        boot()
        hidden = [path for path, _ in walk("") if not exists(path)]
        if hidden:
            os.mkdir("settle")
            os.rmdir("settle")
        sys.stdout.write(json.dumps([dict(walk("")), hidden, ran]) + "\n")

with open("job.json") as file:
    job, ran = json.load(file), {}
vfs.umount("/")
sys.path[:] = [""]
real_import, builtins.__import__, builtins.print = __import__, load, lambda *_, **__: None

chip = Chip(b"\xff" * 4096 * job["blocks"])
vfs.VfsLfs2.mkfs(chip, progsize=256)
with chip:
    perform(job["before"])
chip = Chip(image := chip.data)
with chip:
    perform(job["operations"])
is_first_recovery = True
for torn in cuts(image, chip.writes):
    found = bytes(torn.data)
    power_on(torn)
    if is_first_recovery and torn.writes:
        is_first_recovery = False
        for torn_again in cuts(found, torn.writes):
            power_on(torn_again)
"""


@dataclass(frozen=True)
class Boot:
    files: dict[str, bytes | None]  # once it is up, with None for each folder
    hidden: set[str]  # those that littlefs lists but will not open before its next write
    ran: dict[str, bytes]  # the start-up files that ran since its last soft reset
    is_playing: bool


def boots_after_cuts(before, operations, blocks=64, scripts=("boot.py", "main.py")):
    """Each different boot, in order. The longest recovery is itself cut at every write."""
    made = [
        ("mkdir", path) if data is None else ("write", path, data)
        for path, data in sorted(before.items())
    ]
    written = [b"", *(step[2] for step in made + operations if step[0] == "write")]
    content = {None: None} | {zlib.crc32(data): data for data in written}
    job = {"before": made, "operations": operations, "blocks": blocks, "scripts": scripts}
    with TemporaryDirectory() as folder:
        Path(folder, "job.json").write_text(json.dumps(job, default=bytes.hex))
        lines = unix_port.run(_SCRIPT, cwd=folder, heap_bytes=32 << 20, timeout=600).splitlines()
    boots = []
    for files, hidden, ran in map(json.loads, lines):
        boot = Boot(
            {path: content[checksum] for path, checksum in files.items()},
            set(hidden),
            {path: content[checksum] for path, checksum in ran.items() if path != "signapp"},
            "signapp" in ran,
        )
        if boot not in boots[-1:]:
            boots.append(boot)
    return boots
