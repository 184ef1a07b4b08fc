"""The pads: who drives each one, and what the chips therefore see."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

from stpsign_host.shim._clock import Clock

if TYPE_CHECKING:
    from stpsign_host.sim import Panel


class Driver:
    """A peripheral's outputs. GPIO n is bit n; only the pads in `pads` listen."""

    __slots__ = ("enables", "kind", "pads", "values")

    def __init__(self, kind: str, enables: int = -1) -> None:
        self.kind = kind
        self.pads = self.values = 0
        self.enables = enables


@dataclass(slots=True)
class Train:
    """A burst of clocks with data, as in `Panel.clock_train`."""

    start_ns: float
    low_ns: float
    high_ns: float
    clk: int
    data_base: int
    data_pins: int
    width: int
    count: int
    bits: int
    moving: int = -1  # the GPIOs that the sender is connected to
    edges_sent: int = 0  # each clock falls, then rises

    @property
    def mask(self) -> int:
        return (1 << self.data_pins) - 1 << self.data_base & self.moving | 1 << self.clk

    def levels_after(self, edge: int, levels: int) -> int:
        pins, clock = (1 << self.data_pins) - 1, 1 << self.clk
        data = self.bits >> (self.count - 1 - edge // 2) * self.width & pins
        levels ^= (levels ^ data << self.data_base) & pins << self.data_base & self.moving
        return levels | clock if edge & 1 else levels & ~clock


class Gpio:
    """A pad that nothing drives or pulls keeps its last level."""

    def __init__(self, clock: Clock, panel: "Panel", resistors: dict[int, int]) -> None:
        self._clock, self._panel = clock, panel
        self._resistors = resistors
        self._drivers: dict[int, Driver] = {}
        self._values = self._driven = self._pulled = self._pulled_up = 0
        self._inputs = self._inputs_high = 0
        self._sent_ns = -1.0
        self._watchers: dict[int, Callable[[int], None]] = {}
        self._watched = self._watched_levels = 0
        self.train: Train | None = None
        self.levels = 0
        self.readable = -1
        self.software = Driver("gpio", enables=0)
        self.open_drain = 0
        self.drives: dict[int, object] = {}  # as given to an ESP32's Pin

    def reset(self, pulled_down: int, isolated: bool) -> None:
        """`isolated` pads read as 0 until they are given a function."""
        for driver in self._drivers.values():
            driver.pads = 0
        self._drivers.clear()
        self.unwatch_all()
        self.train = None
        self.software.values = self.software.enables = self.open_drain = self._driven = 0
        self.readable = 0 if isolated else -1
        self._pulled, self._pulled_up = pulled_down, 0
        for gpio, level in self._resistors.items():
            self._set_pull(gpio, level)
        self._send(self._clock.now)

    def connect(self, gpio: int, driver: Driver) -> None:
        if previous := self._drivers.get(gpio):
            previous.pads &= ~(1 << gpio)
        self._drivers[gpio] = driver
        driver.pads |= 1 << gpio
        self.readable |= 1 << gpio
        self.update(driver)

    def release(self, gpio: int) -> None:
        """Make the pad a plain input."""
        self.software.enables &= ~(1 << gpio)
        self.connect(gpio, self.software)

    def driven_by(self, kind: str) -> tuple[int, ...]:
        return tuple(sorted(gpio for gpio, driver in self._drivers.items() if driver.kind == kind))

    def pull(self, gpio: int, level: int | None) -> None:
        """An external resistor is stronger than the pad's own."""
        self._set_pull(gpio, self._resistors.get(gpio, level))
        self._send(self._clock.now)

    def _set_pull(self, gpio: int, level: int | None) -> None:
        self._pulled = with_bit(self._pulled, gpio, level is not None)
        self._pulled_up = with_bit(self._pulled_up, gpio, level)

    def set_input(self, gpio: int, level: int | None) -> None:
        self._inputs = with_bit(self._inputs, gpio, level is not None)
        self._inputs_high = with_bit(self._inputs_high, gpio, level)
        self.check_watched()

    def update(self, driver: Driver, time_ns: float | None = None) -> None:
        """Call after changing a driver's values or enables."""
        pads = driver.pads
        self._values = self._values & ~pads | driver.values & pads
        self._driven = self._driven & ~pads | driver.enables & pads
        self._send(self._clock.now if time_ns is None else time_ns)

    def _send(self, time_ns: float) -> None:
        if self.train:
            self.flush(time_ns)
        driven = self._driven
        levels = self._values & driven | (self._pulled_up | self.levels & ~self._pulled) & ~driven
        if self.train:
            mask = self.train.mask
            levels = levels & ~mask | self.levels & mask
        changed = levels ^ self.levels
        if changed or self._sent_ns < 0:
            self._drive(time_ns, levels)
            if changed & self._watched:
                self.check_watched()

    def _drive(self, time_ns: float, levels: int) -> None:
        self.levels = levels
        if time_ns > self._sent_ns:
            self._sent_ns = time_ns
        self._panel.drive(self._sent_ns, levels)

    def can_play(self, driver: Driver, mask: int, time_ns: float) -> bool:
        """Whether a train on the pins in `mask` could start then."""
        if self.train:
            self.flush(time_ns)
        return not self.train and driver.pads & driver.enables & ~self._watched & mask == mask

    def play(self, driver: Driver, train: Train) -> None:
        """Send the train as time passes, in pieces between the changes of other pins."""
        driver.values = train.levels_after(2 * train.count - 1, driver.values)
        self._values = self._values & ~driver.pads | driver.values & driver.pads
        train.moving = driver.pads
        self.train = train

    def flush(self, time_ns: float) -> None:
        """Send the train's edges up to and including that time."""
        train = self.train
        if not train:
            return
        low, period = train.low_ns, train.low_ns + train.high_ns
        clocks, into_clock = divmod(time_ns - train.start_ns, period)
        due = min(2 * int(clocks) + 1 + (into_clock >= low), 2 * train.count)
        sent, train.edges_sent = train.edges_sent, max(due, train.edges_sent)
        if due == 2 * train.count:
            self.train = None
        while sent < due:
            start = train.start_ns + sent // 2 * period
            whole = (due - sent) // 2
            if sent & 1 or not whole:
                self._drive(start + (sent & 1) * low, train.levels_after(sent, self.levels))
                sent += 1
                continue
            sent += 2 * whole
            self.levels = train.levels_after(sent - 1, self.levels)
            self._sent_ns = start + whole * period - train.high_ns
            width = train.width
            bits = train.bits >> (train.count - sent // 2) * width & (1 << whole * width) - 1
            pins = train.clk, train.data_base, train.data_pins
            self._panel.clock_train(
                start, low, train.high_ns, *pins, width, whole, bits, train.moving
            )

    def read(self) -> int:
        """Every pad's level, with what the chips and the test drive."""
        mask, levels = self._panel.outputs(max(self._clock.now, self._sent_ns))
        outside = (mask | self._inputs) & ~self._driven
        high = levels & mask & ~self._inputs | self._inputs_high
        return (self.levels & ~outside | high & outside) & self.readable

    def watch(self, gpio: int, on_change: Callable[[int], None] | None) -> None:
        self._watchers.pop(gpio, None)
        self._watched = with_bit(self._watched, gpio, on_change)
        if on_change:
            self._watchers[gpio] = on_change
            self._watched_levels = with_bit(self._watched_levels, gpio, self.read() >> gpio & 1)

    def unwatch_all(self) -> None:
        self._watchers.clear()
        self._watched = 0

    def check_watched(self) -> None:
        levels = self.read()
        changed, self._watched_levels = levels ^ self._watched_levels, levels
        for gpio, on_change in self._watchers.items():
            if changed >> gpio & 1:
                on_change(levels >> gpio & 1)


def with_bit(word: int, bit: int, value: object) -> int:
    return word | 1 << bit if value else word & ~(1 << bit)
