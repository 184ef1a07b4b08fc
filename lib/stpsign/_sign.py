"""A sign: a FrameBuffer that shows itself on LEDs."""

import gc

import framebuf
from micropython import const

from ._device import Device
from ._errors import KeyedValueError, refuse
from ._imports import TemporaryImports
from ._packer import fastest_kernels, make_packer
from ._records import FULL

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Iterator

    from ._detection import Report
    from ._packer import Pixel
    from ._plan.keys import Json

if False:  # for types only
    from ._packer.budget import Budget
    from ._ports import Port
    from ._ports.latched import LatchedOutput
    from ._ports.refresh import RefreshEngine
    from ._records import Schedule, SignPlan, Spec

_GARBAGE_BYTES = const(20000)
_BYTES = (bytes, bytearray, memoryview)
_type, _len = type, len  # MicroPython takes 10 µs to find a built-in


class Sign(framebuf.FrameBuffer, Device):
    """Build one with `from_file` or `from_config`, draw on it, and call `show()`."""

    _output: "RefreshEngine | LatchedOutput"
    _spec: "Spec"

    @classmethod
    def from_file(cls, path: str = "sign.json") -> "Sign":
        with TemporaryImports("stpsign._plan"):
            from ._plan.json_file import load

            config = load(path)
        try:
            return cls(config)
        except KeyedValueError as error:
            raise error.within(str(path))

    @classmethod
    def from_config(cls, config: "Json") -> "Sign":
        return cls(config)

    def __init__(self, config: "Json") -> None:
        # What stays would otherwise lie all over the heap, between the plan's garbage, and leave
        # no room for a frame in one piece.
        threshold = gc.threshold()
        gc.threshold(_GARBAGE_BYTES)
        try:
            with TemporaryImports(
                "stpsign._setup", "stpsign._plan", "stpsign._gamma", "stpsign._datasheet"
            ):
                from ._setup import prepare_sign

                port, plan = prepare_sign(config)
            gc.collect()
            try:
                self._build(port, plan)
            except MemoryError:
                raise plan.too_large
        finally:
            gc.threshold(threshold)

    def _build(self, port: "Port", plan: "SignPlan") -> None:
        spec, tables = plan.spec, plan.tables
        canvas = spec.canvas
        self.width, self.height = canvas.width, canvas.height
        self.depth, self.digits = canvas.depth, canvas.digits
        self._spec = spec
        self._pixels = canvas.width * canvas.height
        self._palette: "_Palette | None" = None

        padded = bytearray(0 if tables.pixels else tables.padded_bytes)
        # The view leaves out the zeros that unused outputs read.
        self.buffer = self._source = memoryview(padded)[: canvas.source_bytes]
        self.format: int = framebuf.MONO_HLSB if canvas.is_mono else framebuf.GS8
        self._widen = self._rgb888_bytes = None
        if canvas.colours > 1:
            self.buffer = memoryview(bytearray(2 * self._pixels))
            self.format, self._rgb888_bytes = framebuf.RGB565, canvas.source_bytes
            self._widen = None if tables.pixels else fastest_kernels()[2]
        self._canvas = self.buffer
        # `_packer` reads a byte a channel, or a bit a pixel. `_canvas_packer` may read RGB565.
        self._packer = self._canvas_packer = make_packer(canvas, tables.channels, padded)
        if tables.pixels:
            self._canvas_packer = make_packer(canvas, tables.pixels, self.buffer)
        super().__init__(self.buffer, self.width, self.height, self.format)

        self._budget: "Budget | None" = None
        if spec.budget_ma:
            from ._packer import budget

            self._budget = budget.Budget(tables, self._source)
        Device.__init__(self, _make_output(port, spec, plan.schedule))
        self._present = self._output.present  # found faster than a method is

    @property
    def refresh_hz(self) -> float:
        """The rate achieved; 0 on a static 1-bit sign."""
        return self._output.refresh_hz * 256 / self._output.stretch

    def show(self, wait: bool = True) -> None:
        """Display the canvas. With `wait=False`, return once it is queued. Allocates nothing."""
        if widen := self._widen:
            widen(self._canvas, self._source, self._pixels)
        self._present(self._canvas_packer, self._budget.limit() if self._budget else FULL, wait)

    def show_rgb888(self, frame: "bytes | bytearray | memoryview", wait: bool = True) -> None:
        """Display three bytes a pixel at full depth, leaving the canvas as it is."""
        if _type(frame) not in _BYTES or _len(frame) != self._rgb888_bytes:
            _check_frame(frame, self._rgb888_bytes)
        packer = self._packer
        if self._widen:
            self._source[:] = frame
            self._present(packer, self._budget.limit() if self._budget else FULL, wait)
        else:
            packer.source = frame
            self._present(packer, FULL, wait)
            packer.source = b""  # the caller may want the memory back

    async def show_async(self) -> None:
        """Like `show()`, but other tasks run while it waits."""
        from asyncio import sleep_ms

        async def until_taken() -> None:
            for _ in range(self._output.pass_us // 500 + 100):
                if not self._output.pending():
                    return
                await sleep_ms(1)
            self._output.wait()  # it knows what to do about a stalled engine

        await until_taken()
        self.show(False)
        await until_taken()
        # A sleep can end up to a millisecond early, since the scheduler counts whole ones.
        tail_us = self._output.tail_us
        await sleep_ms(tail_us // 1000 + 2 if tail_us else 0)

    def rgb(self, red: int, green: int, blue: int) -> int:
        """The canvas value nearest to a colour whose parts run from 0 to 255."""
        if not type(red) is type(green) is type(blue) is int or (red | green | blue) >> 8:
            refuse("colour", (red, green, blue), "three whole numbers from 0 to 255", "the colour")
        if self._rgb888_bytes:
            return (red & 0xF8) << 8 | (green & 0xFC) << 3 | blue >> 3
        grey = max(red, green, blue)
        return grey if self.depth > 1 else int(grey > 0)

    @property
    def palette(self) -> "_Palette":
        """Two colours for blitting 1-bit pictures, as nano-gui's CWriter expects."""
        if not self._palette:
            self._palette = _Palette(self.format, self.rgb(255, 255, 255))
        return self._palette

    def leds(self) -> "Iterator[tuple[int, int, Pixel]]":
        """(scan row, channel, pixel) of each LED, in wiring order."""
        wiring = self._spec.wiring
        for row in range(self._spec.rows.scan):
            for channel in range(wiring.channels):
                pixel = self._packer.pixel_of(row, wiring.bit(channel))
                if pixel:
                    yield row, channel, pixel

    def detect(self) -> "Report":
        """Test every row; `.faults` lists (x, y), or (x, y, "r", "g" or "b") on a colour sign."""
        return self._read_back(True).detect(self._spec, self._packer.pixel_of)

    def __repr__(self) -> str:
        spec, output = self._spec, self._output
        size = "%d digits" % self.digits if self.digits else "%dx%d" % (self.width, self.height)
        if not output.running:
            state = "stopped"
        elif spec.is_static:
            state = "static, %r" % output
        else:
            figures = (spec.rows.scan, self.depth, self.refresh_hz, output)
            state = "scan %d, depth %d, %d Hz, %r" % figures
        chips = spec.wiring.count * spec.wiring.lanes
        return "<Sign %s on %d %s, %s>" % (size, chips, self.chip, state)


def _make_output(
    port: "Port", spec: "Spec", schedule: "Schedule"
) -> "RefreshEngine | LatchedOutput":
    if spec.engine == "latched":
        from ._ports.latched import LatchedOutput

        return LatchedOutput(port, spec.wiring, schedule.clock, port.transport)
    if schedule.slices:
        from ._ports.rp2_slices import SlicedEngine

        return SlicedEngine(port, spec, schedule)  # type: ignore[arg-type]
    if spec.engine == "pio":
        from ._ports.rp2_refresh import PioEngine

        return PioEngine(port, spec, schedule)  # type: ignore[arg-type]
    from ._ports.esp32_refresh import TimerEngine

    return TimerEngine(port, spec, schedule)  # type: ignore[arg-type]


def _check_frame(frame: object, size: "int | None") -> None:
    if not size:
        raise ValueError("this sign has one colour: draw on the canvas and call show()")
    if not isinstance(frame, _BYTES):
        refuse("frame", type(frame), "bytes, a bytearray or a memoryview", "the frame's type")
    if len(frame) != size:
        refuse("frame", len(frame), "%d bytes, three a pixel" % size, "the frame's length")


class _Palette(framebuf.FrameBuffer):
    def __init__(self, format: int, white: int) -> None:
        super().__init__(bytearray(4), 2, 1, format)
        self.fg(white)

    def bg(self, colour: int) -> None:
        self.pixel(0, 0, colour)

    def fg(self, colour: int) -> None:
        self.pixel(1, 0, colour)
