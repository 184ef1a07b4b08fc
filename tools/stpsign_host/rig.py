"""A simulated board wired to simulated chips. Board code runs unchanged while a Rig is active."""

import math
import os
import sys
from collections.abc import Callable, Iterable
from typing import Any, Self

from numpy.typing import NDArray

from stpsign_host import shim
from stpsign_host.check import Design
from stpsign_host.profiles import DEFAULT_BOARD, load_profile
from stpsign_host.shim import active
from stpsign_host.shim.art import draw, mismatch
from stpsign_host.shim.hardware import (
    Board,
    Esp32Board,
    Event,
    Rp2Board,
    forget_drivers,
    forget_program,
)
from stpsign_host.sim import Exposure, Panel, apply_fault

__all__ = ["Rig"]

# A queued frame waits for one pass to end, fills the next, and is seen whole as a third begins.
_SETTLING_PASSES = 2.5
_STATIC_PASS_NS = 500_000  # two periods of the dimming PWM
_SLOWEST_DEFAULT_HZ = 100
_LISTED_VIOLATIONS = 10


class Rig:
    """`config` is a sign file's content, its path or its folder.

    With `time_lapse`, a long sleep is simulated until the picture has settled, and the rest of it
    is skipped. `oe_resistor` keeps the LEDs dark while no GPIO drives OE. `faults` are written
    as for `--fault`. Other keywords go to the Panel: `actual`, for one, holds the keys in which
    the real module differs from `config`.
    """

    def __init__(
        self,
        config: dict[str, Any] | str | os.PathLike[str],
        board: str | None = None,
        time_lapse: bool = True,
        *,
        oe_resistor: bool = True,
        faults: Iterable[str] = (),
        **panel_keywords: Any,
    ) -> None:
        shim.install()
        self.config = _complete(config, board)
        panel = Panel(self.config, **panel_keywords)
        for fault in faults:
            apply_fault(panel, fault)
        self._wire(panel, board or self.config.get("board", DEFAULT_BOARD), time_lapse, oe_resistor)

    @classmethod
    def for_chain(
        cls,
        chip: Any,
        count: int,
        pins: Any,
        board: str = DEFAULT_BOARD,
        *,
        time_lapse: bool = True,
        oe_resistor: bool = True,
        **options: Any,
    ) -> Self:
        """One row of LEDs for a Chain's arguments. `chip` may be a name, and `pins` a dict."""
        shim.install()
        chip = getattr(chip, "name", chip)
        pins = pins if isinstance(pins, dict) else {name: list(pins[name]) for name in pins}
        rig = cls.__new__(cls)
        rig.config = {"board": board, "chip": chip, "chips": count, "pins": pins}
        rig._wire(Panel.for_chain(chip, count, pins, **options), board, time_lapse, oe_resistor)
        return rig

    def _wire(self, panel: Panel, board: str, time_lapse: bool, oe_resistor: bool) -> None:
        self.panel, self.time_lapse = panel, time_lapse
        profile = load_profile(board)
        port = Rp2Board if profile.is_rp2 else Esp32Board
        resistors = dict.fromkeys(panel.oe_gpios if oe_resistor else (), panel.dark_level)
        self.board: Board = port(profile, panel, resistors)
        panel.on_outputs = self.board.gpio.check_watched
        self.board.scheduler.simulate_until = self._simulate_until
        self._ration_end_ns: float | None = None
        self._state = "new"

    def __enter__(self) -> Self:
        if self._state != "new":
            raise RuntimeError(f"this Rig is {self._state} already: make another")
        active.activate(self.board)
        forget_drivers()
        self._modules = set(sys.modules)
        self._state = "active"
        return self

    def __exit__(self, *_exception: object) -> None:
        self.close()

    def close(self) -> None:
        """Switch the board off. The panel can still be inspected."""
        if self._state == "active":
            self._state = "closed"
            try:
                self.board.power_off()
            finally:
                active.deactivate()
                forget_program(self._modules)

    @property
    def now_ns(self) -> float:
        """The pins' time, which leaves out what time-lapse has skipped."""
        return self.board.clock.now

    def run(self, ms: float) -> Exposure:
        """Let time pass, with every edge simulated, and return the light given meanwhile."""
        mark = self.panel.mark(self.now_ns)
        self.board.scheduler.sleep(round(ms * 1e6), may_skip=False)
        return self.panel.exposure(mark, self.now_ns)

    def settle(self) -> None:
        """Run until the last frame and brightness that the program set are what an eye sees."""
        began = self.now_ns
        # The passes that run meanwhile may turn out to be longer.
        while (left_ns := self._settled_at(began) - self.now_ns) > 0:
            self.board.scheduler.sleep(math.ceil(left_ns), may_skip=False)

    def every(
        self, ms: float, callback: Callable[[], object], passes: float | None = None
    ) -> Callable[[], None]:
        """Call `callback()` each interval of the program's time. The function returned stops it.

        Its exceptions are raised in the program. `passes` trades accuracy for speed: all the
        sleeps between two calls then share that many simulated refresh passes.
        """
        if not ms > 0:
            raise ValueError(f"the interval is {ms} ms: it must be above 0")
        scheduler, interval_ns = self.board.scheduler, ms * 1e6
        due_ns = scheduler.now + interval_ns
        alarm: Event

        def ration() -> None:
            if passes is not None:
                self._ration_end_ns = math.ceil(self.now_ns + passes * self._pass_ns())

        def call() -> None:
            nonlocal due_ns, alarm
            due_ns += interval_ns * (max(0, scheduler.now - due_ns) // interval_ns + 1)
            alarm = scheduler.after(due_ns - scheduler.now, call)
            ration()
            callback()

        def stop() -> None:
            alarm.cancel()
            if passes is not None:
                self._ration_end_ns = None

        alarm = scheduler.after(interval_ns, call)
        ration()
        return stop

    def soft_reset(self) -> None:
        """What Ctrl-D does. The library forgets its drivers; the chips keep their state."""
        self.board.soft_reset()

    def picture(self) -> NDArray[Any]:
        """What an eye sees now, from 0 to 1. No time passes."""
        return self.panel.picture(self.now_ns)

    def art(self) -> str:
        """The settled picture: `.` dark, `#` brightest, 1-9 tenths of that, RGBYCMW colours."""
        self.settle()
        return draw(self.picture())

    def assert_shows(self, art: str) -> None:
        """Lines of `art` may be indented, and may leave out dark LEDs at the right and bottom."""
        __tracebackhide__ = True
        if difference := mismatch(art, self.art()):
            raise AssertionError(difference)

    def assert_dark(self) -> None:
        """Once the picture has settled, no LED lights during a whole pass."""
        __tracebackhide__ = True
        self.settle()
        exposure = self.run(self._pass_ns() / 1e6)
        if exposure.channels.any():
            raise AssertionError(f"the sign is not dark:\n{draw(exposure.pixels)}")

    def assert_no_violations(self) -> None:
        __tracebackhide__ = True
        if violations := self.panel.violations:
            listed = "\n".join(map(str, violations[:_LISTED_VIOLATIONS]))
            raise AssertionError(f"the chips' limits were broken ({len(violations)}):\n{listed}")

    def _pass_ns(self) -> float:
        """The last pass if it is believable, or else the longest that the sign file allows.

        A dim sign may take longer than that to show all its planes.
        """
        if self.panel.scan == 1 and self.config.get("depth", 1) == 1:
            return _STATIC_PASS_NS
        allowed_ns: float = 1e9 / self.config.get("refresh_hz", _SLOWEST_DEFAULT_HZ)
        usual_ns = min(self.panel.pass_ns or allowed_ns, 2 * allowed_ns)
        return max(usual_ns, self.panel.cycle_ns(self.now_ns))

    def _settled_at(self, began_ns: float) -> float:
        return math.ceil(began_ns + _SETTLING_PASSES * self._pass_ns())

    def _simulate_until(self, began_ns: float) -> float:
        if not self.time_lapse:
            return math.inf
        if self._ration_end_ns is not None:
            return self._ration_end_ns
        return self._settled_at(began_ns)


def _complete(source: dict[str, Any] | str | os.PathLike[str], board: str | None) -> dict[str, Any]:
    """The checked config, with every pin named."""
    if isinstance(source, dict):
        config = source
    else:
        from stpsign_host.folder import load_folder  # brings in the converters, which are slow

        config = load_folder(os.fspath(source)).config
    design = Design({"board": load_profile(board).name} | config if board else config)
    return config | {"pins": design.every_pin()}
