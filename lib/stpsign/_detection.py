"""Reads the chain back through SDO: counts its chips, and finds open and shorted LEDs.

Detection follows STP16DP05 section 7, and STP24DP05 figures 13 and 15. The waveform is right
whether or not the mode clocks shift and latch, and whether the first result is on SDO before or
after the first clock. The shift registers hold zeros during a test, so a one that comes out was
put there by a chip in detection mode. docs/detection.md gives the reasons.
"""

from ._errors import ChainError
from ._ports.gpio import GpioTransport, Waveform
from ._ports.output import ENTER_DETECTION, RESUME_NORMAL

if False:  # for types only
    from collections.abc import Callable, Iterator, Sequence
    from typing import Any

    from ._chip import Chip
    from ._ports.output import Output
    from ._records import Spec, Wiring

    # A channel on a Chain, and a pixel on a Sign. Users index it as the one that they have.
    Fault = Any

_LONGEST_PROBE = 4096  # clocks
_LISTED_FAULTS = 32
_FEW = 4  # LEDs that even a weak supply can light together
_FAULTY, _GOOD = b"\0", b"\1"
_ONE_BANK = 16  # the outputs of an STP16DP05
_RED_OUTPUTS = 8  # an STP24DP05's first


class Report:
    """What `detect()` found. `ok` says that `faults` is empty, and that the test is `confirmed`.

    `doubt` says why it is not. `rows_confirmed` is False behind a row decoder, which gives the
    chips no way to tell one row from another.
    """

    def __init__(
        self, chip: "Chip", found: "list[tuple[Fault, int]]", doubt: str, rows_confirmed: bool
    ) -> None:
        found.sort()
        self.faults = [fault for fault, _ in found]
        self.doubt, self.confirmed = doubt, not doubt
        self.rows_confirmed = rows_confirmed
        self.ok = not (found or doubt)
        self._channels = [channel for _, channel in found]
        self._chip = chip

    def describe(self, fault: "Fault") -> str:
        """Where one of `faults` is on the board: its chip, output and package pin."""
        from ._datasheet import locate

        if fault not in self.faults:
            raise ValueError("%r is not in this report: pass one of .faults" % (fault,))
        return locate(self._chip, self._channels[self.faults.index(fault)])

    def __repr__(self) -> str:
        count = len(self.faults)
        lines = ["Not confirmed: " + self.doubt] if self.doubt else []
        if count:
            lines.append("%d open or shorted LED%s:" % (count, "s" if count > 1 else ""))
        elif self.ok:
            lines.append("No open or shorted LEDs")
            if not self.rows_confirmed:
                lines[0] += ", if every row lights"
        for fault in self.faults[:_LISTED_FAULTS]:
            kind = "channel" if isinstance(fault, int) else "pixel"
            lines.append("  %s %r: %s" % (kind, fault, self.describe(fault)))
        if count > _LISTED_FAULTS:
            lines.append("  and %d more" % (count - _LISTED_FAULTS))
        if count >= 2 * _FEW:
            lines.append("If they do light, V_LED is too high or too low")
        return "\n".join(lines)


class Detector:
    """Each call borrows the output's pins, then restores normal mode and the picture."""

    def __init__(self, output: "Output") -> None:
        self._output, self._wiring, self._lines = output, output.wiring, output.lines

    def probe(self) -> int:
        with self:
            return self._count_chips()

    def detect(
        self, spec: "Spec | None" = None, pixel_of: "Callable[[int, int], Fault] | None" = None
    ) -> Report:
        """A Sign gives its plan, and the pixel of each row and frame bit. A Chain gives neither."""
        wiring = self._wiring
        bits = range(8 * wiring.size)
        most_lit, scan, has_decoder = len(bits), 1, False
        if spec:
            scan = spec.rows.scan
            has_decoder = scan > 1 and spec.rows.steps[0] == (spec.rows.rest,)
            if spec.budget_ma:
                most_lit = max(1, int(spec.budget_ma / max(spec.currents_ma)))
        found = []
        with self:
            self._lines.reset()
            self._check_chain()
            doubt = self._prepare(bits, most_lit)
            # No row has been selected yet, so nothing should conduct.
            if scan > 1 and not (has_decoder or doubt):
                for _ in self._reading(_GOOD, bits, most_lit):
                    doubt = "LEDs pass with every row off: check the row pins and row_active"
            for row in range(scan):
                self._output.select_row(row)
                failed = list(self._reading(_FAULTY, bits, most_lit))
                if not row:
                    self._require_results(failed, bits, most_lit)
                # A quarter, since one colour of three can starve alone.
                if len(failed) > len(bits) // 4 and most_lit > _FEW:
                    failed = self._with_fewer_lit(failed, most_lit)
                for bit in failed:
                    channel = _channel(wiring, bit)
                    fault = pixel_of(row, bit) if pixel_of else channel
                    if fault is not None:
                        found.append((fault, channel))
        return Report(wiring.chip, found, doubt, not (has_decoder or (doubt and scan > 1)))

    def __enter__(self) -> None:
        # Built each time, since its waits follow the CPU's clock.
        self._gpio = GpioTransport(self._output)
        self._output.suspend()

    def __exit__(self, *_exception: object) -> None:
        self._output.resume()

    def _read(self, sdi: int, clocks: int) -> "list[bytes]":
        """Hold SDI at a level; return each lane's SDO before the first clock and after each."""
        for pin in self._lines.sdi:
            pin(sdi)
        return self._gpio.read(clocks + 1)

    def _count_chips(self) -> int:
        """Time a rising and a falling edge through the chain."""
        wiring = self._wiring
        per_chip = wiring.clocks // wiring.count
        for clocks in (wiring.clocks + per_chip, max(_LONGEST_PROBE, 2 * wiring.clocks)):
            self._read(0, clocks)
            edges = list(zip(self._read(1, clocks), self._read(0, clocks)))
            delays = [_delay(rise, fall) for rise, fall in edges]
            if all(delays):
                break
        for lane, delay in enumerate(delays):
            where = "SDO (GPIO %d)" % wiring.pins["sdo"][lane]
            rise, fall = edges[lane]
            if len(set(rise + fall)) == 1:
                raise ChainError(
                    "%s stays %s: the chain is broken or SDO is not connected; check the chips' "
                    "power, CLK, and each SDO-to-SDI link" % (where, "high" if rise[0] else "low")
                )
            if not delay or delay % per_chip:
                raise ChainError(
                    "%s returns garbled data: check the chip type and the ground, "
                    "or lower clock_hz" % where
                )
        counts = [delay // per_chip for delay in delays]
        if min(counts) != max(counts):
            raise ChainError("the lanes have %s chips: they must be equally long" % counts)
        return counts[0]

    def _check_chain(self) -> None:
        wiring = self._wiring
        count = self._count_chips()
        if count != wiring.count:
            raise ChainError(
                "SDO counts %d chips, not %d: correct the count, or the wiring"
                % (count, wiring.count)
            )
        # Crossed lanes would pass off one LED's result as another's. The chain holds zeros now.
        for lane, pin in enumerate(self._lines.sdi[1:], 1):
            pin(1)
            if not self._gpio.read(wiring.clocks + 1)[lane][-1]:
                raise ChainError("lane %d comes back on another SDO: reorder sdi or sdo" % lane)

    def _prepare(self, bits: range, most_lit: int) -> str:
        """Settle how to test these chips. Returns why a pass would prove nothing, if it would not.

        An STP16DP05 needs no more proof than its result, since it takes both LE and OE to enter
        detection. An STP24DP05 enters without OE-G and OE-B, and by DM also without LE. Outputs
        could then be off, and the datasheet does not say what those read.
        """
        wiring, pins = self._wiring, self._wiring.pins
        dark = bytearray(wiring.size)
        self._use(pins["dm"], pins["oe"])
        self._test(dark)  # related chips give no true result until their second test
        is_proved = wiring.chip.outputs == _ONE_BANK or not _has_ones(self._test(dark))
        if not is_proved:
            self._use((), pins["oe"])

        # If the last sample follows SDI, the results came out one clock earlier.
        lit = self._frame((len(bits) - 1 - wiring.lane_bits[0],))
        lasts = [self._test(lit, 0, marker)[0][-1] for marker in (0, 1)]
        self._first_result = 0 if lasts == [0, 1] else 1

        if is_proved:
            return ""
        if len(pins["oe"]) == 1:
            return "unlit outputs pass too: give OE-R, OE-G and OE-B a GPIO each"
        # Without DM, only the sequence may bring results. That proves LE.
        if _has_ones(self._sample(0, 0)):
            return "the chips are always in detection mode: check DM and LE"
        self._use((), pins["oe"][:1])
        doubt = ""
        for bit in self._reading(_GOOD, bits, most_lit):
            if _channel(wiring, bit) % wiring.chip.outputs >= _RED_OUTPUTS:
                doubt = "green and blue pass whatever OE-G and OE-B do: see that they light"
                break
        self._use((), pins["oe"])
        return doubt

    def _require_results(self, failed: "list[int]", bits: range, most_lit: int) -> None:
        """A fault reads 0 over ones too. A chip that tests nothing returns what it was sent."""
        wiring = self._wiring
        outputs, dm = wiring.chip.outputs, self._dm
        if len(failed) <= outputs // 2:
            return
        # By DM, a dead LE looks like dead LEDs. The sequence tells them apart.
        for method in ((), dm) if dm else ((),):
            self._use(method, wiring.pins["oe"])
            echoes = bytearray(wiring.count * wiring.lanes)
            for bit in failed:
                echoes[_channel(wiring, bit) // outputs] += 1
            for bit in self._reading(_FAULTY, bits, most_lit, 1):
                chip = _channel(wiring, bit) // outputs
                echoes[chip] = max(0, echoes[chip] - 1)
            for chip, count in enumerate(echoes):
                if count > outputs // 2:
                    raise ChainError(
                        "chip %d gives no test result: check that LE and OE%s are connected, "
                        "and not swapped" % (chip, " and DM" if dm else "")
                    )

    def _with_fewer_lit(self, failed: "list[int]", most_lit: int) -> "list[int]":
        """Those that still fail once the supply has no load to sag under."""
        # An odd step, so that the sample is not the same unused output of each chip.
        sample = failed[:: len(failed) // _FEW | 1][:_FEW]
        if list(self._reading(_GOOD, sample, _FEW)):
            while most_lit > _FEW:
                most_lit = max(_FEW, most_lit // 4)
                failed = list(self._reading(_FAULTY, failed, most_lit))
        return failed

    def _reading(
        self, result: bytes, bits: "Sequence[int]", most_lit: int, background: int = 0
    ) -> "Iterator[int]":
        """Light these frame bits, `most_lit` at a time, and yield those that give `result`."""
        wiring = self._wiring
        for start in range(0, len(bits), most_lit):
            lit = self._frame(bits[start : start + most_lit])
            for lane, levels in enumerate(self._test(lit, background, background)):
                results = levels[self._first_result :]
                clock = results.find(result)
                while clock >= 0:
                    bit = (clock + 1) * wiring.width - 1 - wiring.lane_bits[lane]
                    if bit < 8 * len(lit) and lit[bit >> 3] & 128 >> bit % 8:
                        yield bit
                    clock = results.find(result, clock + 1)

    def _frame(self, bits: "Sequence[int]") -> bytearray:
        size = self._wiring.size
        if len(bits) == 8 * size:
            return bytearray(b"\xff" * size)
        frame = bytearray(size)
        for bit in bits:
            frame[bit >> 3] |= 128 >> bit % 8
        return frame

    def _use(self, dm: "tuple[int, ...]", oe: "tuple[int, ...]") -> None:
        """From now on, take these pins low for a test. With no DM pin, send the sequences."""
        self._dm, self._window = dm, _test_window(self._output, dm, oe)

    def _test(self, lit: bytearray, background: int = 0, marker: int = 0) -> "list[bytes]":
        self._gpio.send(lit)
        if not self._dm:
            for pin in self._lines.sdi:
                pin(1)
            self._lines.sequence(ENTER_DETECTION)
            self._gpio.send(lit)
        levels = self._sample(background, marker)
        self._gpio.send(bytearray(len(lit)))
        if not self._dm:
            self._lines.sequence(RESUME_NORMAL)
        return levels

    def _sample(self, background: int, marker: int) -> "list[bytes]":
        """Fill the shift registers, without a latch, and see what a window leaves in them."""
        self._gpio.shift(bytearray(bytes((255 * background,)) * self._wiring.size))
        self._window.play()
        return self._read(marker, self._wiring.clocks)


def _has_ones(lanes: "list[bytes]") -> bool:
    return _GOOD in b"".join(lanes)


def _test_window(output: "Output", dm: "tuple[int, ...]", oe: "tuple[int, ...]") -> Waveform:
    # DM, OE  ``\____________________/``
    # CLK     _______/\_/\_______/\_____
    #           | 2 us |    | 2 us |
    clk, window = output.wiring.pins["clk"][0], Waveform(output.gpios.registers)
    for gpio in dm + oe:
        window.add(gpio, 0, 2000 if gpio == oe[-1] else 100)
    half_period = output.wiring.period_ns // 2 + 1
    for wait_ns in (0, 2000, 100):
        window.add(clk, 1, half_period)
        window.add(clk, 0, half_period + wait_ns)
    for gpio in oe + dm:
        window.add(gpio, 1, 100)
    return window


def _delay(rise: bytes, fall: bytes) -> int:
    """After how many clocks both edges came out cleanly, or 0."""
    delay = rise.find(b"\1")
    clean = b"\0" not in rise[delay:] and fall.find(b"\0") == delay and b"\1" not in fall[delay:]
    return delay if delay > 0 and clean else 0


def _channel(wiring: "Wiring", bit: int) -> int:
    place, lane_bit = divmod(8 * wiring.size - 1 - bit, wiring.width)
    lane = list(wiring.lane_bits).index(lane_bit)
    chip, place = divmod(place, wiring.chip.outputs)
    return (lane * wiring.count + chip) * wiring.chip.outputs + list(wiring.order).index(place)
