"""The datasheets' limits on supplies and on the timing of pins."""

from ._circuit import Circuit
from ._datasheets import DIRECTION_SETUP, POLARITY_PULSE, Range
from ._violations import LONG_AGO, Log

_MCU_VOLTS = 3.3


def check_ratings(circuit: Circuit, log: Log) -> None:
    part, config = circuit.part, circuit.config

    def within(limit: Range | None, value: float) -> None:
        if limit and not limit.low <= round(value, 6) <= limit.high:
            allowed = f"{limit.low:g} to {limit.high:g} {limit.unit} ({limit.source})"
            log.add(limit.rule, 0, f"{value:.4g} {limit.unit} is outside {allowed}")

    within(part.supply, circuit.vdd)
    for current in dict.fromkeys(circuit.currents_ma):
        within(part.output_current, current)
    for volts in dict.fromkeys(circuit.by_colour("vled")):
        within(part.output_voltage, volts)
    if part.input_high and not config.get("level_shifter"):
        needed = part.input_high.low * circuit.vdd
        if needed > _MCU_VOLTS:
            log.add(
                part.input_high.rule,
                0,
                f"a high input needs {needed:.3g} V ({part.input_high.source}) and the MCU gives "
                f'{_MCU_VOLTS} V: fit a level shifter and set "level_shifter"',
            )


class Timing:
    """Times every edge against the edges before it."""

    def __init__(self, circuit: Circuit, log: Log) -> None:
        self._part = part = circuit.part
        self._require = log.require
        self._clk, self._sdi, self._le = (circuit.mask(name) for name in ("clk", "sdi", "le"))
        self._direction = circuit.mask("direction")
        self._latching = self._le * part.latch_level
        self._periods = [part.clock_period]
        if circuit.chips_a_lane > 1:
            self._periods.append(part.cascade_period[circuit.at_5v])
        self._pulsed = [
            (1 << gpio, limit, f"GPIO {gpio} held its level for")
            for name, limit in (("oe", part.enable_pulse), ("pol", POLARITY_PULSE))
            for gpio in dict.fromkeys(circuit.gpios(name))
        ]
        self._pulsed_mask = circuit.mask("oe", "pol")
        self._pulse_began = {mask: LONG_AGO for mask, _, _ in self._pulsed}
        self._shortest_low = max(part.clock_low.ns, part.data_setup.ns)
        self._shortest_high = max(part.clock_high.ns, part.data_hold.ns)
        self._shortest_period = max(limit.ns for limit in self._periods)
        self._clock_rose = self._clock_fell = LONG_AGO
        self._data_changed = self._latch_changed = self._direction_changed = LONG_AGO

    def allows_train(self, low_ns: float, high_ns: float) -> bool:
        """Whether such clocks, with data changing as CLK falls, meet every limit between them."""
        return (
            low_ns >= self._shortest_low
            and high_ns >= self._shortest_high
            and low_ns + high_ns >= self._shortest_period
        )

    def lawful_clock(self, fell_ns: float, rose_ns: float, with_data: bool) -> None:
        """Note a later clock of a train that `allows_train`."""
        self._clock_fell, self._clock_rose = fell_ns, rose_ns
        if with_data:
            self._data_changed = fell_ns

    def edges(self, now: float, changed: int, levels: int) -> None:
        part, require = self._part, self._require
        if changed & self._sdi:
            require(part.data_hold, self._clock_rose, now, "data was held after CLK rose for")
            self._data_changed = now
        if changed & self._le:
            latching = levels & self._le == self._latching
            if latching or not part.latches_on_edge:
                what = "the latch pin followed CLK by"
                require(part.latch_after_clock, self._clock_rose, now, what)
            if not latching:
                require(part.latch_pulse, self._latch_changed, now, "the latch pulse lasted")
            self._latch_changed = now
        if changed & self._pulsed_mask:
            for mask, limit, what in self._pulsed:
                if changed & mask:
                    require(limit, self._pulse_began[mask], now, what)
                    self._pulse_began[mask] = now
        if changed & self._direction:
            self._direction_changed = now
        if changed & self._clk:
            if levels & self._clk:
                self._rising_clock(now)
            else:
                require(part.clock_high, self._clock_rose, now, "CLK was high for")
                self._clock_fell = now

    def _rising_clock(self, now: float) -> None:
        part, require = self._part, self._require
        require(part.clock_low, self._clock_fell, now, "CLK was low for")
        require(part.data_setup, self._data_changed, now, "data led CLK by")
        require(part.latch_before_clock, self._latch_changed, now, "the latch pin led CLK by")
        if now - self._clock_rose < self._shortest_period:
            for limit in self._periods:
                require(limit, self._clock_rose, now, "the clock period was")
        if self._direction_changed != LONG_AGO:
            require(DIRECTION_SETUP, self._direction_changed, now, "FOR/REV led CLK by")
            self._direction_changed = LONG_AGO
        self._clock_rose = now
