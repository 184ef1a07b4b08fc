"""What every way of driving the pins shares: ownership, the dark resting state, and hand-over."""

from machine import Pin

from .._pins import INPUTS
from .._records import FULL

if False:  # for types only
    from collections.abc import Callable
    from typing import Any, TypeVar

    from .._records import Clock, Wiring
    from .interfaces import Gpios, Transport
    from .thermal import ThermalFlag

    T = TypeVar("T", bound=Transport)

# (OE, LE) at five rising clocks: STP16DP05 table 12 and figure 18.
IDLE = "HL HL HL HL HL"
ENTER_DETECTION = "HL LL HL HH HL"
RESUME_NORMAL = "HL LL HL HL HL"

# Every open Output. The reference also keeps buffers alive while DMA reads them.
owners: "list[Output]" = []


def is_held(name: str) -> bool:
    return any(name in owner.resources for owner in owners)


def open_first(
    make_transport: "Callable[[str, Output, Clock], T]", output: "Output", clock: "Clock"
) -> "T":
    """The first of the clock's transports whose hardware is free."""
    for name in clock.transports:
        transport = make_transport(name, output, clock)
        try:
            transport.open()
            break
        except BaseException as error:
            transport.close()
            if name == clock.transports[-1] or not isinstance(error, OSError):
                raise
    return transport


class Lines:
    """The chips' pins as plain GPIO.

    Each step is a call from Python, which takes longer than any of the chips' limits.
    """

    def __init__(self, gpios: "Gpios", wiring: "Wiring") -> None:
        pins = wiring.pins
        self._gpios, self._wiring = gpios, wiring
        self.latch_level = wiring.chip.latch_level
        self.straps = dict(wiring.straps)
        self.oe = [Pin(n) for n in pins["oe"]]
        self.sdi = [Pin(n) for n in pins["sdi"]]
        self.le, self.clk = Pin(pins["le"][0]), Pin(pins["clk"][0])

    def take(self) -> None:
        """Take every pin from whatever had it, OE first, and leave the LEDs dark."""
        pins = self._wiring.pins
        for pin in self.oe:
            pin.init(Pin.OUT, value=1 - self._wiring.chip.lit_level)
        self.le.init(Pin.OUT, value=1 - self.latch_level)
        # The pull-down holds CLK while the ESP32's SPI lets go of it.
        self.clk.init(Pin.OUT, Pin.PULL_DOWN, value=0)
        for pin in self.sdi:
            pin.init(Pin.OUT, value=self._wiring.chip.dark_bit)
        for name, level in self.straps.items():
            for n in pins[name]:
                Pin(n, Pin.OUT, value=level)
        for name in INPUTS:
            for n in pins[name]:
                # A pin that is only an input has no pull-up.
                Pin(n, Pin.IN, -1 if self._gpios.problem(n, True) else Pin.PULL_UP)

    def latch(self) -> None:
        le, level = self.le, self.latch_level
        le(level)
        le(1 - level)

    def sequence(self, steps: str) -> None:
        for pair in steps.split():
            self.oe[0](pair[0] == "H")
            self.le(pair[1] == "H")
            self.clk(1)
            self.clk(0)

    def reset(self) -> None:
        """Latch zeros and end in normal mode, whichever mode the chips were left in."""
        detects = self._wiring.chip.detects
        if detects:
            self.sequence(IDLE)
        if self._wiring.chip.registers:
            from .registers import write_registers

            write_registers(self._wiring, self.sdi, self.clk, self.le)
            return
        clk = self.clk
        for _ in range(self._wiring.clocks):
            clk(1)
            clk(0)
        self.latch()
        if detects:
            for table in (RESUME_NORMAL, ENTER_DETECTION, RESUME_NORMAL):
                self.sequence(table)


class Output:
    """Owns the pins from `open()` to `close()`. A subclass gives them to hardware."""

    ram_bytes = 0  # what `close()` gives back

    def __init__(self, gpios: "Gpios", wiring: "Wiring") -> None:
        self.gpios, self.wiring = gpios, wiring
        self.lines = Lines(gpios, wiring)
        self.resources: "list[str]" = []  # hardware that MicroPython does not know to be taken
        self.running = self.paused = False
        self.thermal: "ThermalFlag | None" = None
        self._brightness = self._ceiling = self._level = FULL

    def allocate(self, donor: "Any" = None) -> None:
        """Make what `close()` frees, unless it is still there. This touches no pin.

        A `donor` is a released output with the same `ram_bytes`, whose memory this one takes.
        """

    def open(self) -> None:
        """No other output may have one of the pins: see `_setup.take_over`."""
        pins = self.wiring.pins
        self.allocate()
        owners.append(self)
        try:
            for gpio in pins["sdi"] + pins["clk"] + pins["le"] + pins["oe"] + pins["rows"]:
                self.gpios.drive(gpio, self.wiring.drive_ma)
            self.resume()
            if pins["tf"]:
                from . import thermal

                self.thermal = self.thermal or thermal.ThermalFlag(self.wiring, self.cap)
                self.thermal.start()
        except BaseException:
            self.close()
            raise

    def suspend(self) -> None:
        """Go dark and take the pins back as GPIO."""
        if self not in owners:
            raise OSError("this driver was closed, or another took its pins: build it again")
        self.running = False
        try:
            self._stop()
        finally:
            self.lines.take()
        self.resources.clear()

    def resume(self) -> None:
        """Put the chips in normal mode and, unless paused, show the last picture."""
        self.suspend()
        try:
            self.lines.reset()
            if not self.paused:
                self._start()
                self.running = True
                self._relight()
        except BaseException:
            self.suspend()
            self.lines.reset()  # the first may have stopped in detection mode
            raise

    def close(self) -> None:
        self.release()

    def release(self) -> None:
        """Give up the pins and the hardware, but keep the picture."""
        if self in owners:
            for gpio in self.wiring.pins["tf"]:
                Pin(gpio).irq(None)
            self.suspend()
            # With zeros latched, OE may float or reset without lighting anything.
            self.lines.reset()
            owners.remove(self)

    def select_row(self, row: int) -> None:
        """While suspended, call with each row in turn. A static output has only the one."""

    def pause(self, paused: bool) -> None:
        """Stay dark, with zeros latched and no hardware running; or go on."""
        self.paused = paused
        self.resume()

    def strap(self, name: str, level: int) -> None:
        """Change an extra pin. Restarting does so in the dark, and leaves it time to settle."""
        self.lines.straps[name] = level
        self.resume()

    def dim(self, level: int) -> None:
        self._brightness = level
        self._level = min(level, self._ceiling)
        self._relight()

    def cap(self, level: int) -> None:
        """Hold the light at or under `level`, whatever the brightness."""
        self._ceiling = level
        self.dim(self._brightness)

    def _start(self) -> None:
        raise NotImplementedError

    def _stop(self) -> None:
        """Free the hardware. It must cope with a `_start` or a `_stop` that was interrupted."""
        raise NotImplementedError

    def _relight(self) -> None:
        """Apply `_level`."""
        raise NotImplementedError
