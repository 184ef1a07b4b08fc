"""An emulated Pico, driven through its USB console."""

import textwrap
from collections.abc import Callable
from contextlib import AbstractContextManager
from pathlib import Path
from typing import Any, Self

from stpsign_host import flash_image, mpy
from stpsign_host.resources import LIBRARY
from stpsign_host.sim import Panel
from stpsign_lab.pico._chip import FLASH_ADDRESS, Chip
from stpsign_lab.pico._radio import Radio
from stpsign_lab.pico._socket import serve
from stpsign_lab.pico._wires import Wires
from stpsign_lab.pico.firmware_image import find_image, find_wireless_image
from stpsign_lab.pico.lan import Lan

_FLASH_BYTES = 2048 * 1024
_FILESYSTEM_BYTES, _WIRELESS_FILESYSTEM_BYTES = 1408 * 1024, 848 * 1024
_RAW_PROMPT = b"raw REPL; CTRL-B to exit\r\n>"


class PicoError(RuntimeError):
    """The board raised an exception, or did not answer."""


def library_files() -> dict[str, bytes]:
    """The library compiled for a Pico, by its paths there."""
    return {f"lib/{name}": data for name, data in mpy.compile_tree(LIBRARY, "armv6m").items()}


class Pico:
    """Time passes only inside the methods that run the board.

    With `exact`, PIO is stepped clock by clock. Without it the board runs several times faster
    beside a refresh engine, but PIO pulses have the wrong widths. With a `lan` it is a Pico W.
    With `fast` its times are rough, and a refreshed sign stays dark.
    """

    def __init__(
        self,
        panel: Panel | None = None,
        files: dict[str, bytes] | None = None,
        uf2: Path | None = None,
        exact: bool = False,
        lan: Lan | None = None,
        fast: bool = False,
    ) -> None:
        uf2 = uf2 or (find_wireless_image() if lan else find_image())
        if not uf2:
            fix = "MICROPYTHON_PICO_W_UF2 to a Pico W" if lan else "MICROPYTHON_UF2 to a Pico"
            raise FileNotFoundError(f"no MicroPython image: set {fix} .uf2 file")
        self._lan, self._is_fast = lan, fast
        self._filesystem_bytes = size = _WIRELESS_FILESYSTEM_BYTES if lan else _FILESYSTEM_BYTES
        flash = bytearray(b"\xff" * _FLASH_BYTES)
        for address, data in flash_image.read_uf2(Path(uf2).read_bytes()).items():
            flash[address - FLASH_ADDRESS : address - FLASH_ADDRESS + len(data)] = data
        if files is not None:
            flash[-size:] = flash_image.build_filesystem(files, size)
        self.panel = panel
        self.exact = exact
        self._output = bytearray()
        self._power_on(bytes(flash), 0)

    def _power_on(self, flash: bytes, time_ns: float) -> None:
        self._power_on_ns = time_ns
        self._in_raw_repl = False
        self._chip = Chip(flash, self._on_output)
        radio = Radio(self._chip.mcu, self._lan) if self._lan else None
        if self._is_fast:
            from stpsign_lab.pico._fast import FastCore

            self._chip.fast_step = FastCore(self._chip.mcu, radio).step
        if self.panel:
            Wires(self._chip, self.panel, time_ns)

    def _on_output(self, data: bytes | bytearray) -> None:
        self._output += data
        self._chip.pause()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_exception: object) -> None:
        if self.panel:
            self.panel.on_outputs = None

    @property
    def now_ns(self) -> float:
        return self._power_on_ns + self._chip.clock.nanos

    @property
    def mcu(self) -> Any:
        """rp2040py's model of the chip."""
        return self._chip.mcu

    def power_cycle(self) -> None:
        """Restart with the flash as it is now. The sign keeps its own power."""
        self._output.clear()
        self._power_on(bytes(self._chip.mcu.flash[:_FLASH_BYTES]), self.now_ns + 1e6)

    def files(self) -> dict[str, bytes]:
        flash = self._chip.mcu.flash
        image = bytes(flash[_FLASH_BYTES - self._filesystem_bytes : _FLASH_BYTES])
        return flash_image.read_filesystem(image)

    def write(self, data: bytes) -> None:
        self._in_raw_repl = False
        self._chip.console.write(data)

    def read(self) -> bytes:
        data = bytes(self._output)
        self._output.clear()
        return data

    def _run(self, milliseconds: float, done: Callable[[], object]) -> bool:
        end_ns = self.now_ns + milliseconds * 1e6
        while not done():
            if self.now_ns >= end_ns:
                return False
            self._chip.step(max(1, end_ns - self.now_ns), self.exact)
        return True

    def run(self, milliseconds: float) -> None:
        self._run(milliseconds, lambda: False)

    def run_until(self, text: str | bytes, timeout_ms: float = 10_000) -> bytes:
        """Run until the board prints `text`, and take its output up to the end of that."""
        wanted = text.encode() if isinstance(text, str) else text
        if not self._run(timeout_ms, lambda: wanted in self._output):
            raise PicoError(f"no {wanted!r} in {timeout_ms} ms; the board said {self.read()!r}")
        end = self._output.index(wanted) + len(wanted)
        taken = bytes(self._output[:end])
        del self._output[:end]
        return taken

    def start(self, source: str) -> None:
        """Interrupt any program, and begin to run `source` in the raw REPL."""
        if not self._in_raw_repl:
            self._run(5000, lambda: self._chip.console.connected)
            self.write(b"\r\x03")
            self.run(2)
            self.read()
            self.write(b"\r\x01")
            self.run_until(_RAW_PROMPT)
        self.write(textwrap.dedent(source).encode() + b"\n\x04")
        self.run_until(b"OK")

    def finish(self, timeout_ms: float = 60_000) -> str:
        """Wait for what `start` began, and return what it printed."""
        printed, error, _ = self.run_until(b"\x04>", timeout_ms).decode().split("\x04")
        self._in_raw_repl = True
        if error:
            raise PicoError(printed + error)
        return printed.replace("\r\n", "\n")

    def exec(self, source: str, timeout_ms: float = 60_000) -> str:
        self.start(source)
        return self.finish(timeout_ms)

    def serve(self) -> AbstractContextManager[str]:
        """Run in a thread, at a loopback URL for mpremote."""
        return serve(self)
