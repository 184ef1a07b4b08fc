"""Refresh by a timer callback that latches a slot and fires one RMT pulse on OE.

The pulse ends by itself, so a late or lost callback leaves the sign dark for longer, never bright.
The plan only estimates a callback. The engine times one, and lengthens the slot if it must.
"""

from array import array
from time import sleep_us, ticks_add, ticks_diff, ticks_us

import micropython
from esp32 import RMT
from machine import Pin, Timer, freq
from micropython import const

from .gpio import Waveform
from .output import is_held, open_first
from .refresh import RefreshEngine

if False:  # for types only
    from collections.abc import Callable, Sequence

    from .._records import Schedule, Spec
    from .esp32 import Esp32Port
    from .interfaces import Frame, Shifter

_NAP_US = const(20)
_INTERRUPTED_REST_US = const(1000000)
_ROW_STEP_NS = const(100)
_TICKS_A_US = const(10)
_LONGEST_TICKS = const(32767)
_TRIAL_DELAY_US = const(200)  # so that a timed callback comes after `Timer.init` has returned
_TRIAL_TIMEOUT_US = const(1000)


class TimerEngine(RefreshEngine):
    _shift: "Callable[[Frame], object]"

    def __init__(self, port: "Esp32Port", spec: "Spec", schedule: "Schedule") -> None:
        super().__init__(port, spec, schedule)
        ticks = schedule.ticks
        assert ticks
        self._port, self._ticks = port, ticks
        self._timer: "Timer | None" = None
        self._shifter: "Shifter | None" = None
        self._senders: "list[RMT]" = []
        self._scanned = 0
        self._slot = -1  # the slot in the shift registers; -1 if a callback was interrupted
        self._is_scanning = False
        self._failure: "BaseException | None" = None  # of a callback, which cannot pass it on
        self._timed_with: object = None  # the CPU's frequency and the transport
        self._paid_at = ticks_us()  # when the program will have had its share of the CPU so far
        self._dark = not spec.wiring.chip.lit_level
        self._cell, self._tokens = array("I", (0,)), [0, 1]
        stay = self._latch_then(())
        self._latches = [
            stay if plane else self._latch_then(spec.rows.steps[row])
            for row in range(spec.rows.scan)
            for plane in range(self._depth)
        ]
        self._tops = [0] * len(spec.wiring.balance)
        # By frame, plane and OE pin: the dark ticks, then the lit ticks.
        self._pulses = [
            [[[ticks.dead, 0] for _ in self._tops] for _ in range(self._depth)]
            for _ in self._tokens
        ]

    def allocate(self, donor: "RefreshEngine | None" = None) -> None:
        super().allocate(donor)
        size = self._schedule.slot_bytes
        self._views = [
            [memoryview(frame)[start : start + size] for start in range(0, len(frame) - 4, size)]
            for frame in self._frames
        ]

    def close(self) -> None:
        super().close()
        self._views = []

    def _latch_then(self, row_steps: "Sequence[int]") -> "Callable[[], None]":
        waveform, wiring = Waveform(self.gpios.registers), self.wiring
        le, level = wiring.pins["le"][0], wiring.chip.latch_level
        if not wiring.chip.latch_clocks:
            waveform.add(le, level, wiring.period_ns)
        waveform.add(le, 1 - level, wiring.chip.off_ns)  # the last pulse may have only just ended
        for step in row_steps:
            for index, gpio in enumerate(self._rows.gpios):
                waveform.add(gpio, step >> index & 1, _ROW_STEP_NS)

        def with_clocks() -> None:
            self._shifter.latch()  # type: ignore[union-attr]
            waveform.play()

        return with_clocks if wiring.chip.latch_clocks else waveform.play

    def _set_limit(self, index: int, limit: int) -> None:
        self._limits[index], weakest = limit, min(self._tops)
        # Halved, to keep the products small integers. The top plane stays, however dim the sign.
        least = -(-(self._ticks.shortest << 15) // max(1, weakest))
        level = min(self._level and max(self._level >> 1, least), limit >> 1)
        for plane in range(self._depth):
            shift = 15 + self._depth - 1 - plane
            lit = weakest * level >> shift >= self._ticks.shortest
            for pin in range(len(self._tops)):
                self._pulses[index][plane][pin][1] = self._tops[pin] * level >> shift if lit else 0

    def pending(self) -> bool:
        return self.running and self._scanned != self._cell[0]

    def pause(self, paused: bool) -> None:
        self._timed_with = None
        super().pause(paused)

    @micropython.native
    def _tick(self, _timer: "Timer | None") -> None:
        # MicroPython takes a Ctrl-C only where bytecode jumps, and discards one that a callback
        # takes. So this is native, and what it calls for each slot has no loop or `if`.
        try:
            began = ticks_us()
            owed = ticks_diff(self._paid_at, began)
            if owed < 0 or owed > _INTERRUPTED_REST_US:
                owed = 0
            if owed > self.tail_us or not self._is_scanning:
                return
            senders = self._senders
            for sender in senders:
                # Without a timeout the port trusts a counter that its interrupt can corrupt.
                if not sender.wait_done(timeout=20):
                    return
            slot, self._slot = self._slot, -1
            if slot < 0:
                self._take_rows()
            else:
                self._latches[slot]()
                pin = 0
                for pulse in self._pulses[self._scanned][slot % self._depth]:
                    senders[pin].write_pulses(pulse, self._dark)
                    pin += 1  # noqa: SIM113 (`enumerate` would allocate)
            slot = (slot + 1) % len(self._latches)
            if not slot:
                self._scanned = self._cell[0]
            self._shift(self._views[self._scanned][slot])
            self._slot = slot
            # Callbacks that have slowed down since they were timed miss a turn, in the dark.
            self._paid_at = ticks_add(began, owed + (3 * ticks_diff(ticks_us(), began) >> 1))
            if not slot and self.thermal:  # a full callback queue drops TF's interrupt too
                self.thermal.check(None)
        except BaseException as error:
            self._failure = error
            if isinstance(error, KeyboardInterrupt):  # rest, so that the next finds the program
                self._paid_at = ticks_add(ticks_us(), _INTERRUPTED_REST_US)
            raise error  # native code has no bare `raise`

    def _pause(self, microseconds: int) -> None:
        """In short sleeps, since the last 150 µs of a sleep run no callbacks."""
        start = ticks_us()
        while ticks_diff(ticks_us(), start) <= microseconds:
            sleep_us(_NAP_US)

    def _start(self) -> None:
        self._shifter = open_first(self._port.transport, self, self._schedule.clock)
        self._shift = self._shifter.shift
        for pin in self.lines.oe:
            try:
                sender = RMT(0, pin=pin, resolution_hz=_TICKS_A_US * 1000000, idle_level=self._dark)
            except OSError:
                raise OSError("no RMT channel is free: the refresh needs one for each oe pin")
            self._senders.append(sender)
            # The pin is low until a first pulse ends. The latches hold zeros meanwhile.
            sender.write_pulses([self._ticks.shortest], self._dark)
        for number in self._port.timers:
            if not is_held("Timer%d" % number):
                self.resources.append("Timer%d" % number)
                self._timer = Timer(number)
                break
        else:
            raise OSError("other signs have every hardware timer: close one")
        conditions = freq(), type(self._shifter)
        if conditions != self._timed_with:
            self._timed_with = None
            self._fit_slot()
            self._timed_with = conditions
        self._scanned = self._cell[0]
        self._shift(self._views[self._scanned][0])
        self._slot, self._is_scanning = 0, True
        self._arm(Timer.PERIODIC, self.tail_us)

    def _arm(self, mode: int, microseconds: int) -> None:
        self._paid_at = ticks_us()
        self._timer.init(  # type: ignore[call-overload, union-attr]
            mode=mode, period=microseconds, tick_hz=1000000, callback=self._tick
        )

    def _fit_slot(self) -> None:
        """Time some dark callbacks, and choose a slot that leaves the program a third of it."""
        schedule, ticks = self._schedule, self._ticks
        self._tops = [0] * len(self._tops)
        self._relight()
        latches, shift = self._latches, self._shift
        # As long as a latch takes, but LE and the rows stay as they are.
        still, wiring = Waveform(self.gpios.registers), self.wiring
        still.add(wiring.pins["le"][0], 1 - wiring.chip.latch_level, wiring.period_ns)
        try:
            self._latches, self._slot, self._is_scanning = [still.play] * len(latches), 0, True
            whole_us = _median(self._time_callback)
            self._shift = len
            lead_us = _median(self._time_call)  # with no shift: up to the last pulse's start
        finally:
            self._is_scanning, self._latches, self._shift = False, latches, shift

        slot_us = max(schedule.slot_us, (3 * whole_us + 1) // 2 + ticks.dead // _TICKS_A_US)
        # The planned share of light, which a current budget counts on, and never more. A pulse that
        # ran into the next callback would make it wait.
        top = min(
            ticks.top * slot_us // schedule.slot_us,
            (slot_us - min(lead_us, whole_us)) * _TICKS_A_US - ticks.dead,
            _LONGEST_TICKS,
        )
        self._tops = [int(top * share) for share in self.wiring.balance]
        self.tail_us, self.pass_us = slot_us, slot_us * len(self._latches)
        self.refresh_hz = 1000000 / self.pass_us

    def _time_callback(self) -> int:
        """What the program loses to one, with its interrupt: the longest gap in a tight loop."""
        self._failure = None
        self._arm(Timer.ONE_SHOT, _TRIAL_DELAY_US)
        began = before = ticks_us()
        slot, longest, is_done = self._slot, 0, False
        while not is_done:
            if ticks_diff(before, began) > _TRIAL_TIMEOUT_US + longest:
                return self._time_call()  # no callback can run inside another
            is_done = self._slot != slot
            now = ticks_us()
            longest, before = max(longest, ticks_diff(now, before)), now
            if self._failure:
                raise self._failure
        return longest

    def _time_call(self) -> int:
        began = self._paid_at = ticks_us()
        self._tick(None)
        return ticks_diff(ticks_us(), began)

    def _stop(self) -> None:
        self._is_scanning = False  # a callback can still be queued when the timer stops
        if self._timer:
            self._timer.deinit()
            self._timer = None
        while self._senders:
            sender, pin = self._senders[-1], self.lines.oe[len(self._senders) - 1]
            sender.wait_done(timeout=20)
            pin.init(Pin.OUT, value=self._dark)
            sender.deinit()
            self._senders.pop()
            pin.init(Pin.OUT, value=self._dark)  # deinit() has turned the pad's output off
        if self._shifter:
            self._shifter.close()

    def __repr__(self) -> str:
        return "timer and %r" % self._shifter


def _median(measure: "Callable[[], int]") -> int:
    """Of five, since a cold cache or the radio can slow any one."""
    return sorted([measure() for _ in range(5)])[2]
