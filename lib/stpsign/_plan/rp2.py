"""An RP2's refresh by PIO."""

from array import array

from .._errors import refuse
from .._records import PioStream, Schedule, Ticks
from . import const
from .chain import cycles

if False:  # for types only
    from .._records import Clock, Spec

_ROW_STEP_TICKS = const(16)
_ROW_BITS = const(18)  # the most that a row's steps may take of a timing word
# Allowance for DMA to pass a word from one state machine to the other.
_FORWARD_CYCLES = const(10)
_DIMMEST_HZ = const(101)  # a pass may slow to this in dim light: 100, and room for rounding
_WIRELESS_DATA = const(24)  # a GPIO that PIO drives on a Pico W


class PioPass:
    """Counts the cycles of the programs in `_ports.rp2_programs`, in ticks of the timer machine."""

    default_hz = 200
    takes_cpu = False

    def __init__(self, spec: "Spec", clock: "Clock", enable_ns: int, cpu_hz: int) -> None:
        wiring, rows = spec.wiring, spec.rows
        self.spec, self.clock = spec, clock
        self.data_words = (wiring.size + 3) // 4
        # Colours with the same white balance end their pulses together, as one stage.
        self.stages = stages = len(set(wiring.balance))
        self.row_span = _span(rows.gpios)
        self._row_bits = self.row_span * len(rows.steps[0])
        self.rows_cross_clk = _is_among(wiring.pins["clk"][0], rows.gpios)

        # The outputs must be off within one instruction's delay.
        self.divider = tick = (cycles(wiring.chip.off_ns, cpu_hz) + 31) // 32
        self.tick_hz = tick_hz = cpu_hz // tick
        self.off = cycles(wiring.chip.off_ns, tick_hz)
        self.shortest = max(4, cycles(enable_ns, tick_hz))
        self.dead = cycles(rows.dead_time_ns, tick_hz)
        row_ticks = _ROW_STEP_TICKS * len(rows.clear) or min(1, self._row_bits)
        row_ticks += self.rows_cross_clk
        dark = self.off + 7 + row_ticks + (0, 3, 5)[stages - 1]
        self.gap = max(0, self.shortest - dark)
        self.dark = dark + self.gap
        step = clock.divider
        handover = (6 + clock.low) * step + _FORWARD_CYCLES + stages * max(0, 3 * (step - tick))
        self.handover = -(-handover // tick)
        clocks = 32 * self.data_words // wiring.width
        self.shift = (clocks * (clock.low + clock.high) + 7 + clock.low + 3 * stages) * step / tick
        if self.rows_cross_clk:
            self.shift += self.handover + row_ticks + 4
        if wiring.chip.latch_clocks:  # they wait for the dark, and a count is loaded for them
            latching = wiring.chip.latch_clocks * (clock.low + clock.high) + 1
            self.handover += -(-latching * step // tick)
            self.shift += step / tick

    def schedule(self, refresh_hz: float) -> Schedule:
        return self._schedule_at(self._longest_top(self.tick_hz / refresh_hz / self.spec.rows.scan))

    def _schedule_at(self, top: int) -> Schedule:
        spec, tick_hz = self.spec, self.tick_hz
        scan, depth = spec.rows.scan, spec.canvas.depth
        slots = self._slots(top, depth, self.handover)
        lit = sum([top >> shift for shift in range(depth)])
        refresh_hz = tick_hz / scan / sum(slots)
        # After its bits, a slot has a word for the row and one for each stage.
        slot_bytes = 4 * (self.data_words + 1 + self.stages)
        return Schedule(
            clock=self.clock,
            ticks=Ticks(
                divider=self.divider,
                top=top,
                shortest=self.shortest,
                dead=self.dead,
                off=self.off,
                gap=self.gap,
                row_step=_ROW_STEP_TICKS,
            ),
            stream=self._stream(slots, top),
            slices=None,
            slot_bytes=slot_bytes,
            # Padding goes first, and falls off the far end of the chain.
            data_offset=4 * self.data_words - spec.wiring.size,
            frame_bytes=scan * depth * slot_bytes,
            ram_bytes=spec.buffer_bytes + 2 * scan * depth * slot_bytes,
            refresh_hz=refresh_hz,
            light=lit / sum(slots),
            most_light=lit / sum(self._slots(top, depth, 0)),
            slot_us=int(max(slots) * 1000000 / tick_hz) + 2,
            pass_us=int(1000000 / refresh_hz) + 1,
            # DMA runs ahead of the LEDs by the FIFO's depth: at most three slots.
            tail_us=int(sum((slots * 3)[-3:]) * 1000000 / tick_hz) + 2,
        )

    def _stream(self, slots: "list[float]", top: int) -> PioStream:
        wiring, gpios = self.spec.wiring, self.spec.rows.gpios
        # Setting the rows sets our other pins among them too, so those are given their idle level.
        idle = 0
        for name, level in ("oe", wiring.chip.lit_level), ("le", wiring.chip.latch_level):
            for gpio in wiring.pins[name]:
                if _is_among(gpio, gpios):
                    idle |= 1 - level << gpio - min(gpios)
        shares = sorted(set(wiring.balance))
        oe_steps = []
        for shortest_lit in shares + [2]:
            levels = [(share >= shortest_lit) == wiring.chip.lit_level for share in wiring.balance]
            step = sum([level << n for n, level in enumerate(levels)])
            oe_steps.append(_by_gpio(step, wiring.pins["oe"]))
        row_words = array("I")
        for steps in self.spec.rows.steps:
            for sequence in (steps, steps[-1:] * len(steps)):
                word = 0
                for step in sequence:
                    word = word << self.row_span | _by_gpio(step, gpios) | idle
                row_words.append(word << 32 - self._row_bits)
        row_ticks = int(sum(slots)) + 1
        idle_ticks = max(0, int(self.shift) - top - self.dark - self.handover)
        # Dim light adds to the top plane's wait, as far as its word holds.
        longest_row = min(self._dimmest_row(), row_ticks + self._top_limit() - top - idle_ticks)
        return PioStream(
            data_words=self.data_words,
            shares=shares,
            oe_steps=oe_steps,
            row_words=row_words,
            row_span=self.row_span,
            rows_cross_clk=self.rows_cross_clk,
            row_ticks=row_ticks,
            idle_ticks=idle_ticks,
            longest_row=max(row_ticks, longest_row),
        )

    def _dimmest_row(self) -> int:
        return int(self.tick_hz / _DIMMEST_HZ / self.spec.rows.scan)

    def _slots(self, top: int, depth: int, handover: int) -> "list[float]":
        """The length of each plane's slot: the longer of its pulse and the next one's shift."""
        timer = [(top >> depth - 1 - plane) + self.dark + handover for plane in range(depth)]
        timer[0] += self.dead
        return [max(ticks, self.shift) for ticks in timer]

    def _shortest_top(self, depth: int) -> int:
        """The `top` at which the weakest colour's lowest plane still lasts t_wEN."""
        shortest = self.shortest + 3 * (self.stages - 1) << depth - 1
        weakest = min(self.spec.wiring.balance)
        return shortest if weakest == 1 else int(shortest * 1.001 / weakest) + 2

    def _top_limit(self) -> int:
        """The wait before a pulse shares a word with the row pins, and scaling needs headroom."""
        return min(1 << 21, (1 << 32 - self._row_bits) - 1 - self.dead - self.gap)

    def fastest_hz(self, depth: int) -> float:
        top = self._shortest_top(depth)
        if top > self._top_limit():
            return 0
        return self.tick_hz / self.spec.rows.scan / sum(self._slots(top, depth, self.handover))

    def _longest_top(self, row_ticks: float) -> int:
        depth = self.spec.canvas.depth
        low, high = self._shortest_top(depth), self._top_limit()
        while low < high:
            middle = (low + high + 1) // 2
            if sum(self._slots(middle, depth, self.handover)) <= row_ticks:
                low = middle
            else:
                high = middle - 1
        return low


def _by_gpio(levels: int, gpios: "tuple[int, ...]") -> int:
    """Reorder bits from the order in which pins are listed to the order of their numbers."""
    return sum([(levels >> n & 1) << gpio - min(gpios) for n, gpio in enumerate(gpios)])


def _span(gpios: "tuple[int, ...]") -> int:
    return max(gpios) - min(gpios) + 1 if gpios else 0


def _is_among(gpio: int, gpios: "tuple[int, ...]") -> bool:
    return bool(gpios) and min(gpios) < gpio < max(gpios) and gpio not in gpios


def check_pins(spec: "Spec") -> None:
    """PIO drives a range of GPIOs at once, though only those that are given to it move."""
    wiring, pins = spec.wiring, spec.wiring.pins
    most_rows = min(16, _ROW_BITS // len(spec.rows.steps[0]))
    for name in ("sdi", "clk", "le", "oe", "rows"):
        gpios = pins[name]
        most = {"sdi": 16 if len(gpios) > 8 else 8, "rows": most_rows}.get(name, len(gpios))
        others = pins["clk"] + pins["le"] + pins["oe"] + pins["rows"] if name == "sdi" else ()
        if _span(gpios) > most or (gpios and max(gpios) > 31):
            among = "among %d " % most if most > len(gpios) else ""
            refuse(
                ("pins", name), list(gpios), "pins %sconsecutive GPIOs below 32, for PIO" % among
            )
        for gpio in others + (_WIRELESS_DATA,):
            if _is_among(gpio, gpios):
                refuse(("pins", name), list(gpios), "pins that do not have GPIO %d between" % gpio)
    if wiring.transport not in ("auto", "pio"):
        refuse("transport", wiring.transport, "'pio' for grey or multiplexing on an RP2")
