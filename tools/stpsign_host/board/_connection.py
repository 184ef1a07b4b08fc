"""A connection to a board: it stops the show, takes calls, and always starts the show again."""

import ast
import base64
import io
import json
import re
import struct
import sys
import threading
import time
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager, redirect_stdout, suppress
from datetime import UTC, datetime
from typing import Any

from mpremote.transport import TransportError

from stpsign_host.board._ports import BoardError, find_port, open_transport
from stpsign_host.resources import FIRMWARE

# An ESP32 restarts as its port opens, and misses the first Ctrl-C.
_INTERRUPT_SECONDS = (2, 3, 10)
# Its refresh timer can swallow one too, and then rests for a second so that the next one lands.
_SECOND_CTRL_C_SECONDS = 0.4
# The longest silence: a board that tests a large sign, or a boot.py that waits for a network.
_PATIENCE_SECONDS = 300
_NOTICE_SECONDS = 4
_CHUNK_BYTES = 3072
_REPLY = "\x1e"
_PROMPT = b">>> "
_IMPORTS_SIGNBOOT = re.compile(rb"^[ \t]*import signboot\b", re.MULTILINE)
_LINK_ERRORS = (TransportError, OSError, struct.error)


class FlashFullError(BoardError):
    def __init__(self, detail: str = "", fix: str = "use smaller assets") -> None:
        super().__init__(f"the board's flash is full{detail}: remove files from it, or {fix}")


class LinkError(BoardError):
    """The board no longer answers."""


class Board:
    def __init__(self, port: str, transport: Any) -> None:
        self.port = port
        self._transport = transport
        transport.serial.timeout = _INTERRUPT_SECONDS[-1]

    def load(self, script: str) -> None:
        """Define the functions of a script in firmware/remote."""
        self._run(_without_prose((FIRMWARE / "remote" / f"{script}.py").read_text("utf-8")))

    def call(self, function: str, *arguments: object) -> Any:
        call = f"{function}({','.join(map(ascii, arguments))})"
        printed = self._run(f"print({_REPLY!a}+json.dumps({call}))")
        return json.loads(printed.rpartition(_REPLY)[2])

    def read(self, path: str) -> bytes | None:
        """A file's content, or None if the board lacks it."""
        data = b""
        while (encoded := self.call("read", path, len(data), _CHUNK_BYTES)) is not None:
            chunk = base64.b64decode(encoded)
            data += chunk
            if len(chunk) < _CHUNK_BYTES:
                return data
        return None

    def write(self, path: str, data: bytes, on_sent: Callable[[int], object] | None = None) -> None:
        """Write a file, and check what the flash then holds."""
        for start in range(0, len(data) or 1, _CHUNK_BYTES):
            chunk = data[start : start + _CHUNK_BYTES]
            is_last = start + _CHUNK_BYTES >= len(data)
            checksum = self.call("write", path, base64.b64encode(chunk), is_last)
            if on_sent:
                on_sent(len(chunk))
        if checksum != zlib.crc32(data):
            raise BoardError("a file was damaged on its way to the board: try again")

    def imports_signboot(self, script: str) -> bool:
        return bool(_IMPORTS_SIGNBOOT.search(self.read(script) or b""))

    def frozen_scripts(self) -> set[str]:
        """Which of boot.py and main.py are in the build, and so run in place of the flash's."""
        # To import them would run them.
        modules = self._run("try: help('modules')\nexcept NameError: pass").split()
        return {f"{name}.py" for name in ("boot", "main") if name in modules}

    def set_clock(self) -> None:
        """To UTC if the board's settings have a time zone, and else to the PC's local time."""
        settings = self.read("sign/settings.json") or b""
        now = datetime.now(UTC if re.search(rb'"timezone"\s*:\s*"', settings) else None)
        self.call(
            "set_clock",
            (now.year, now.month, now.day, now.weekday(), now.hour, now.minute, now.second, 0),
        )

    def network_after(self, seconds: float) -> dict[str, Any]:
        """Let the firmware run, and give its network's state, which Ctrl-C does not clear."""
        self._restart()
        time.sleep(seconds)
        self._interrupt()
        self._run("import json\nfrom signapp.net import state")
        state: dict[str, Any] = self.call("state.copy")
        self._begin()
        return state

    def _run(self, source: str) -> str:
        with self._link():
            printed, error = self._transport.exec_raw(source, timeout=_PATIENCE_SECONDS)
        if error:
            last_line = error.decode(errors="replace").strip().splitlines()[-1]
            if re.match(r"OSError: (\[Errno )?28\b", last_line):
                raise FlashFullError
            ours = re.match(
                r"(?:\w*ValueError|ChainError|OSError|MemoryError): (.+: .+)", last_line
            )
            raise BoardError(ours[1] if ours else f"the board says {last_line}")
        return str(printed.decode(errors="replace"))

    @contextmanager
    def _link(self) -> Iterator[None]:
        try:
            with redirect_stdout(io.StringIO()):  # mpremote prints what it did not expect
                yield
        except _LINK_ERRORS:
            raise LinkError(
                f"the board at {self.port} stopped answering: check the cable, and try again"
            ) from None

    def _read_until(self, ending: bytes) -> bytes:
        data: bytes = self._transport.read_until(
            1, ending, timeout_overall=_PATIENCE_SECONDS, timeout=None
        )
        if not data.endswith(ending):
            raise TransportError
        return data

    def _interrupt(self) -> None:
        for seconds in _INTERRUPT_SECONDS:
            with self._link(), suppress(TransportError):
                if not self._transport.in_raw_repl:
                    self._transport.serial.write(b"\x03")
                    self._transport.read_until(1, _PROMPT, timeout_overall=_SECOND_CTRL_C_SECONDS)
                self._transport.enter_raw_repl(soft_reset=False, timeout_overall=seconds)
                return
        raise LinkError(
            f"no MicroPython answers at {self.port}: install it, or reset the board and try again"
        )

    def _begin(self) -> None:
        self._interrupt()
        # A soft reset frees the heap, and lets boot.py finish an update that was cut short.
        with self._link():
            self._transport.serial.write(b"\x04")
            self._read_until(b"soft reboot\r\n")
            self._read_until(b"raw REPL; CTRL-B to exit\r\n")
        self._run("import json")
        self.load("files")
        # The raw REPL skips main.py, which does that work where a build's boot.py hides ours.
        if not self.call("has_run_signboot") and self.imports_signboot("main.py"):
            # A signboot that fails must not stop the deploy that would mend it.
            self._run("try: run_signboot()\nexcept Exception: pass")
        self.set_clock()

    def _restart(self) -> None:
        with self._link():
            self._transport.exit_raw_repl()
            self._read_until(_PROMPT)
            self._transport.serial.write(b"\x04")
            self._read_until(b"soft reboot\r\n")

    def _restart_and_watch(self) -> None:
        """Pass on what the firmware says as it starts, and fail if it does not."""
        runs_firmware = b"signboot.start()" in (self.read("main.py") or b"")
        self._restart()
        if not runs_firmware:
            return
        lines = [""]
        while not lines[-1].startswith("stpsign: running"):
            with self._link():
                line = self._read_until(b"\n").decode(errors="replace").strip()
            if line.startswith("MicroPython v"):
                reason = lines[-1].removeprefix("stpsign: stopped: ") or "its main.py did not run"
                raise BoardError(f"the sign did not start: {reason}")
            if line:
                lines.append(line)
        for line in lines[:-1]:
            if line.startswith("stpsign: "):
                print("the board reports: " + line.removeprefix("stpsign: "), file=sys.stderr)


@contextmanager
def _notice_if_slow(notice: str) -> Iterator[None]:
    timer = threading.Timer(_NOTICE_SECONDS, print, [notice], {"file": sys.stderr, "flush": True})
    timer.start()
    try:
        yield
    finally:
        timer.cancel()


@contextmanager
def connect(port: str | None) -> Iterator[Board]:
    port = port or find_port()
    transport = open_transport(port)
    try:
        board = Board(port, transport)
        try:
            with _notice_if_slow(f"Waiting for MicroPython to answer at {port} ..."):
                board._begin()
            yield board
        except LinkError:
            raise
        except BaseException:
            with suppress(BoardError):
                board._interrupt()
                board._restart()
            raise
        board._restart_and_watch()
    finally:
        with suppress(OSError):
            transport.close()
        transport.serial.close()


def _without_prose(source: str) -> str:
    """Less to send, and less for the board to compile."""
    tree = ast.parse(source)
    for node in ast.walk(tree):
        if isinstance(node, ast.Module | ast.FunctionDef) and ast.get_docstring(node):
            del node.body[0]
        if isinstance(node, ast.FunctionDef):
            node.returns = None
        elif isinstance(node, ast.arg):
            node.annotation = None
    return ast.unparse(tree).replace("    ", " ")
