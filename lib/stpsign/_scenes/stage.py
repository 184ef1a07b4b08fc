"""What the scenes share: the picture that is up, the live values and the clock."""

import framebuf

from . import soon

if False:  # for types only
    from collections.abc import Callable, Generator, Iterable, Sequence
    from typing import Protocol

    from .._clock import Clock
    from .._plan.keys import Json
    from .._sign import Sign
    from .._values import Values
    from . import Steps

    class Player(Protocol):
        def play_round(
            self, entries: Iterable[tuple[str, object]]
        ) -> Generator[int, None, bool]: ...
        def rest(self) -> Steps: ...
        def stop(self) -> None: ...

    # Makes one for a stage, with a show's defaults.
    NewPlayer = Callable[["Stage", Json], Player]


class ShowState:
    """The values and the clock, which outlast any one show. Each loads when first asked for."""

    def __init__(self) -> None:
        self._values: "Values | None" = None
        self._clock: "Clock | None" = None

    @property
    def values(self) -> "Values":
        if self._values is None:
            from .._values import Values

            self._values = Values()
        return self._values

    @property
    def clock(self) -> "Clock":
        if not self._clock:
            self.set_clock()
        assert self._clock
        return self._clock

    def set_clock(
        self,
        timezone: "str | None" = None,
        days: "Sequence[str] | None" = None,
        months: "Sequence[str] | None" = None,
    ) -> None:
        from .._clock import Clock

        self._clock = Clock(timezone, days, months)

    def minute(self) -> object:
        """Differs from one minute to the next, in a show that uses the clock."""
        now = self._clock and self._clock.now()
        return now and now[:6]

    def expire_values(self) -> None:
        if self._values is not None:
            self._values.expire()


class Stage:
    """The sign or a zone as scenes see it: which picture is up, and how to change to the next."""

    def __init__(
        self,
        sign: "Sign",
        folder: str,
        state: ShowState,
        new_player: "NewPlayer | None" = None,
        paper: "int | None" = None,
    ) -> None:
        """`new_player` is for an item's zones. Only a zone has a `paper`: its colour when empty."""
        self.sign, self.folder, self.state, self.new_player = sign, folder, state, new_player
        self.is_zone, self.paper = paper is not None, paper or 0
        self.has_transitions = True
        # A scene sets this when it has drawn, unless it calls present().
        self.is_changed = False
        self.has_shown = False  # until whoever watches for motion clears it
        self._rgb888: "bytearray | None" = None
        self._showing: object = None
        self._coming: object = None
        self._transition = "cut"
        self._old: "bytes | None" = None

    def path(self, name: str) -> str:
        return name if name.startswith("/") else self.folder + name

    def space_name(self, height: int) -> str:
        """What an error calls an item's space, of so many pixels or digits."""
        return "box" if self.is_zone or height != self.sign.height else "sign"

    def colours(self, settings: "Json") -> "tuple[int, int]":
        """Ink and paper. With one colour of LED, the brighter is lit and the other dark."""
        sign, ink, paper = self.sign, settings["colour"], settings["background"]
        if sign.format == framebuf.RGB565:
            return sign.rgb(*ink), sign.rgb(*paper)
        inverse = _lightness(paper) > _lightness(ink)
        level = max(paper if inverse else ink) if sign.format == framebuf.GS8 else 1
        return (0, level) if inverse else (level, 0)

    def blank(self) -> None:
        self.sign.fill(self.paper)
        self.is_changed, self._showing = self._showing != "blank", "blank"
        if not self.is_zone:
            self.flush()

    def begin(self, picture: object, transition: str = "cut") -> bool:
        """Call before drawing. False if the picture with this label is up already."""
        if picture is not None and picture == self._showing:
            return False
        self._coming, self._transition = picture, transition
        self._old = (
            bytes(self.sign.buffer) if transition != "cut" and self.has_transitions else None
        )
        self._showing = None
        return True

    def present(self, rgb888: "bytearray | None" = None) -> "Steps":
        """Show what was drawn since begin(), through its transition."""
        old, self._old = self._old, None
        if old is not None:
            from .transitions import run_transition

            for due in run_transition(self.sign, self._transition, old):
                self.is_changed = True
                yield due
        self.is_changed, self._showing = True, self._coming
        self._rgb888 = None if self.is_zone else rgb888
        yield soon(0)

    def flush(self) -> None:
        """Not for a zone, whose changes go to the sign with those of the others."""
        if self.is_changed:
            rgb888, self._rgb888, self.is_changed = self._rgb888, None, False
            self.has_shown = True
            if rgb888:
                self.sign.show_rgb888(rgb888, False)
            else:
                self.sign.show(False)


def _lightness(rgb: "tuple[int, int, int]") -> int:
    return 3 * rgb[0] + 6 * rgb[1] + rgb[2]
