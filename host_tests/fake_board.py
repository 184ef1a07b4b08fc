"""A board at the far end of a mock serial port, for the real mpremote and the real board scripts.

Its flash is a dict that, like littlefs, creates a file empty and takes its content when it closes.
"""

import builtins
import contextlib
import errno
import io
import json
import posixpath
import shutil
import sys
import time
from pathlib import Path
from types import SimpleNamespace

import serial

from stpsign_host.resources import FIRMWARE

BLOCK = 4096
PICO = ((1, 28, 0), "Raspberry Pi Pico with RP2040", 0x1306)
ESP32 = ((1, 27, 0), "Generic ESP32 module with ESP32", 0x2B06)

_RAW_BANNER = b"raw REPL; CTRL-B to exit\r\n>"
_BANNER = b"\r\nMicroPython v1.28.0 on a mock\r\n>>> "
_SIGNBOOT = compile((FIRMWARE / "signboot.py").read_text(), "signboot.py", "exec")


class Flash:
    """Also the board's `os` module. `files` has None for each folder."""

    def __init__(self, files=(), blocks=352):
        self.files, self.blocks = dict(files), blocks
        for path in list(self.files):
            while path := posixpath.dirname(path):
                self.files[path] = None
        self.hidden = set()  # files that cannot be opened until the flash is asked to write
        self.history = []  # `files` after each change
        self.operations = []  # those changes, as the name of a call and its arguments

    def content(self):
        return {path: data for path, data in self.files.items() if data is not None}

    def _changed(self, *operation):
        self.operations.append(operation)
        self.history.append(dict(self.files))

    def _find(self, path):
        if path not in self.files or path in self.hidden:
            raise OSError(errno.ENOENT, "ENOENT")
        return self.files[path]

    def store(self, path, data):
        self.hidden = set()
        if "/" in path:
            self._find(posixpath.dirname(path))
        if data and len(data) > self._free_blocks() * BLOCK:
            raise OSError(errno.ENOSPC, "ENOSPC")
        self.files[path] = data
        self._changed(*(("mkdir", path) if data is None else ("write", path, data)))

    def open(self, path, mode="r"):
        if "w" in mode:
            if path not in self.files:
                self.store(path, b"")
            return _Writer(self, path)
        data = self._find(path)
        if data is None:
            raise OSError(errno.EISDIR, "EISDIR")
        return io.BytesIO(data) if "b" in mode else io.StringIO(data.decode())

    stat = _find

    def _free_blocks(self):
        used = sum(2 if data is None else -(-len(data) // BLOCK) for data in self.files.values())
        return self.blocks - used

    def statvfs(self, _path):
        return BLOCK, BLOCK, self.blocks, self._free_blocks()

    def ilistdir(self, folder):
        for path, data in list(self.files.items()):
            if posixpath.dirname(path) == folder:
                yield (
                    posixpath.basename(path),
                    0x4000 if data is None else 0x8000,
                    0,
                    len(data or ""),
                )

    def mkdir(self, path):
        if path in self.files:
            raise OSError(errno.EEXIST, "EEXIST")
        self.store(path, None)

    def remove(self, path):
        self.hidden = set()
        if self._find(path) is None and any(self.ilistdir(path)):
            raise OSError(errno.ENOTEMPTY, "ENOTEMPTY")
        del self.files[path]
        self._changed("remove", path)

    rmdir = remove

    def rename(self, old, new):
        inside = [] if self._find(old) is not None else list(self.files)
        if "/" in new:
            self._find(posixpath.dirname(new))
        for path in [old, *(path for path in inside if path.startswith(old + "/"))]:
            self.files[new + path[len(old) :]] = self.files.pop(path)
        self._changed("rename", old, new)


class _Writer(io.BytesIO):
    def __init__(self, flash, path):
        super().__init__()
        self._flash, self._path = flash, path

    def close(self):
        data = self.getvalue()
        super().close()
        self._flash.store(self._path, data)

    def __del__(self):
        """An abandoned file stores nothing."""


class FakeBoard:
    """Needs an active rig. `play` stands in for the show; the default only says that it runs.

    `frozen` names the modules in its build. A frozen "boot" or "main" does nothing but hide a file.
    """

    def __init__(self, flash=None, identity=PICO, frozen=(), play=None):
        self.flash = flash or Flash()
        self.identity, self.frozen = identity, frozen
        self.play = play or (lambda: print("stpsign: running <Sign>") or True)
        self.running = False
        self.other_signboots = {}  # the source of each signboot.mpy that is not today's
        self.commands_left = None  # how many it answers before the cable comes out
        self.swallows_ctrl_c = False  # as an ESP32 can, unless another follows within a second
        self._resting_until = 0
        self.timeout = None
        self._mode, self._typed, self._output = "friendly", b"", bytearray()
        self._globals = self._modules = None

    # What pyserial has.

    def isOpen(self):
        return True

    def close(self):
        pass

    def inWaiting(self):
        return len(self._output)

    def read(self, size):
        data = bytes(self._output[:size])
        del self._output[:size]
        return data

    def write(self, data):
        if self.commands_left == 0:
            raise serial.SerialException("write failed")
        if self._mode == "paste":
            self._typed += data
            if self._typed.endswith(b"\x04"):
                self._command(self._typed[:-1].decode())
        elif data == b"\x05A\x01":
            self._mode, self._typed = "paste", b""
            self._output += b"R\x01\xff\xff"
        else:
            for key in data:
                self._press(key)

    # The board.

    def _press(self, key):
        if key == 3 and self.swallows_ctrl_c and time.monotonic() > self._resting_until:
            self._resting_until = time.monotonic() + 1
        elif key == 3:
            self.running = self.swallows_ctrl_c = False
            self._output += b"\r\n>>> " if self._mode == "friendly" else b""
        elif self.running:
            pass
        elif key in (1, 2):
            self._mode = "raw" if key == 1 else "friendly"
            self._output += _RAW_BANNER if key == 1 else _BANNER
        elif key == 4:
            self._output += b"MPY: soft reboot\r\n"
            self.boot()

    def power_on(self):
        self._mode, self.commands_left = "friendly", None
        self.boot()
        return self

    def boot(self):
        implementation = dict(zip(("version", "_machine", "_mpy"), self.identity, strict=True))
        self._sys = SimpleNamespace(
            path=["", "/lib"], modules={}, implementation=SimpleNamespace(**implementation)
        )
        self._globals = self._namespace()
        for name in ("boot", "main")[: 1 if self._mode == "raw" else 2]:
            source = b"" if name in self.frozen else self.flash.files.get(f"{name}.py", b"")
            try:
                printed, error = self._execute(source)
            except SystemExit:
                self._output += b"MPY: soft reboot\r\n"
                self.boot()
                return
            self._output += printed + error
            if error:
                break
        if not self.running:
            self._output += _RAW_BANNER if self._mode == "raw" else _BANNER

    def _command(self, source):
        printed, error = self._execute(source)
        self._output += b"\x04" + printed + b"\x04" + error + b"\x04>"
        self._mode = "raw"
        if self.commands_left:
            self.commands_left -= 1

    def _execute(self, source):
        printed, error = io.StringIO(), ""
        try:
            with contextlib.redirect_stdout(printed):
                exec(source, self._globals)
        except Exception as exception:
            error = f"Traceback:\r\n{type(exception).__name__}: {exception}\r\n"
        return printed.getvalue().encode(), error.encode()

    def _namespace(self):
        replaced = {"open": self.flash.open, "__import__": self._import, "help": self._help}
        return {"__builtins__": vars(builtins) | replaced}

    def _help(self, _topic):
        print("__main__", "_boot", *self.frozen, "\nPlus any modules on the filesystem")

    def _import(self, name, *rest):
        if self._sys.path == [".frozen"] and name not in self.frozen:
            raise ImportError(name)
        if name == "signboot":
            return self._sys.modules.get(name) or self._import_signboot()
        if name == "signapp":
            return SimpleNamespace(run=self._run)
        if name.startswith(("stpsign", "signapp")):
            self._mirror_sign_folder()
        return {"os": self.flash, "sys": self._sys}.get(name) or __import__(name, *rest)

    def _import_signboot(self):
        if not self.flash.files.get("signboot.mpy") and "signboot" not in self.frozen:
            raise ImportError("no module named 'signboot'")
        namespace = self._namespace()
        exec(self.other_signboots.get(self.flash.files.get("signboot.mpy"), _SIGNBOOT), namespace)
        module = self._sys.modules["signboot"] = SimpleNamespace(**namespace)
        return module

    def _run(self, _folder):
        self.running = self.play()

    def _mirror_sign_folder(self):
        """The library reads real files, in the working directory."""
        shutil.rmtree("sign", ignore_errors=True)
        Path("sign").mkdir()
        for path, data in self.flash.content().items():
            if posixpath.dirname(path) == "sign":
                Path(path).write_bytes(data)

    def play_firmware(self, rig, ms=50):
        """From now on, run the real application at each start, and keep its picture in `art`."""

        def play():
            self._mirror_sign_folder()
            self.art = run_firmware(rig, ms, rig.art)
            for path in Path("sign").iterdir():
                self.flash.files[path.as_posix()] = path.read_bytes()
            return self.art is not None

        self.play = play


def run_firmware(rig, ms, last_look=lambda: True):
    """Run the application on ./sign, press Ctrl-C after `ms`, and return what `last_look` saw."""
    import signapp

    seen = []

    def interrupt():
        stop()
        seen.append(last_look())
        raise KeyboardInterrupt

    stop = rig.every(ms, interrupt)
    with contextlib.suppress(KeyboardInterrupt):
        signapp.run("sign")
    stop()
    return seen[0] if seen else None


def write_folder(path, sign, **others):
    """A sign folder with sign.json and, say, show=... as show.json. Text is written as it is."""
    path = Path(path)
    path.mkdir(exist_ok=True)
    for name, content in dict(others, sign=sign).items():
        text = content if isinstance(content, str) else json.dumps(content)
        (path / f"{name}.json").write_text(text, encoding="utf-8")
    return path


def use_network(monkeypatch, prepare):
    """Put `prepare` in the place of signapp.net's."""
    import signapp

    net = SimpleNamespace(prepare=prepare)
    monkeypatch.setitem(sys.modules, "signapp.net", net)
    monkeypatch.setattr(signapp, "net", net, raising=False)


def packed_modules(files):
    """From the start of each module in the library's pack, by name."""
    pack = files["lib/stpsign/modules.bin"]
    count, rest = pack.split(b"\n", 1)
    lines = map(bytes.split, rest.split(b"\n")[: int(count)])
    return {name.decode(): pack[int(place) :] for name, place in lines}
