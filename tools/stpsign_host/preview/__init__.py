"""Plays a sign's folder through the real firmware, and watches the simulated LEDs."""

import io
from collections.abc import Callable
from contextlib import redirect_stdout
from dataclasses import dataclass, replace
from time import process_time
from typing import Any

import numpy as np

from stpsign_host import render
from stpsign_host.bundle import board_files
from stpsign_host.check import Design
from stpsign_host.convert.kinds import kind_of
from stpsign_host.folder import SignFolder
from stpsign_host.folder.simulated_flash import USUAL_START, Start, installed
from stpsign_host.preview._camera import RollingShutter
from stpsign_host.preview._player import Player
from stpsign_host.render import Picture
from stpsign_host.rig import Rig
from stpsign_host.shim import BoardReset

__all__ = ["Player"]

LIVE_FRAME_MS = 33

_PREFIX = "stpsign: "
_PASSES_A_FRAME = 1
_STILL_FRAME_MS = 10
# Longer than one step of any scroll that a still picture is taken from.
_STEADY_FRAMES = 30
_USUAL_SPEED = 40
# By then a zone that scrolls has its first words in view.
_ZONES_SECONDS = 1.5
# One pixel a frame, with nothing to wait for.
_STILL_STYLE = {"transition": "cut", "seconds": 5}
_STILL_SPEED = 1000 // _STILL_FRAME_MS


class Eye:
    """Sees a rig's LEDs as a viewer does, to whom the sign's own white is full white."""

    def __init__(self, rig: Rig, shutter_s: float | None = None) -> None:
        """With `shutter_s`, the viewer looks through a camera."""
        design = Design(rig.config)
        self._white = design.schedule().light * np.array(design.wiring.balance)
        self._source = RollingShutter(rig, shutter_s) if shutter_s else rig

    def look(self) -> Picture:
        picture: Picture = self._source.picture() / self._white
        return picture


@dataclass(frozen=True)
class Playback:
    """`problems` has a line for each timing violation and each fault that the firmware logged.

    `printed` is the rest of the console, which comes from the user's program.
    """

    picture: Picture
    problems: list[str]
    printed: str = ""


class _Enough(KeyboardInterrupt):
    """Ends the firmware as Ctrl-C does."""


def play(
    folder: SignFolder,
    watch: Callable[[Picture], bool | None],
    frame_ms: int,
    seconds: float | None = None,
    start: Start = USUAL_START,
) -> Playback:
    """Give `watch` a picture every `frame_ms`, until it returns True or the time is up."""
    console = io.StringIO()
    with (
        Rig(folder.config, faults=start.faults) as rig,
        installed(board_files(folder), start) as flash,
    ):
        import signapp

        eye = Eye(rig, start.shutter_s)
        picture, frames, has_ended = eye.look(), 0, False

        def take_frame() -> None:
            nonlocal picture, frames, has_ended
            # The firmware's start-up is dark, and its shut-down must not be interrupted.
            if has_ended or not console.tell():
                return
            picture, frames = eye.look(), frames + 1
            if watch(picture) or (seconds is not None and frames * frame_ms >= 1000 * seconds):
                has_ended = True
                raise _Enough

        rig.every(frame_ms, take_frame, passes=_PASSES_A_FRAME)
        try:
            with redirect_stdout(console):
                signapp.run(flash, _values=dict(start.values))
        except _Enough:
            pass
        except BoardReset as reset:
            raise ValueError(f"the board was reset, which ends the preview: {reset}") from None
        faults, printed = _sorted_out(console.getvalue().replace(flash + "/", ""))
        if not has_ended:
            raise ValueError("; ".join(faults) or "the firmware ended by itself")
        faults += [f"a task of the program crashed: {error!r}" for error in rig.board.task_errors]
        return Playback(picture, faults + timing_problems(rig), printed)


def _sorted_out(console: str) -> tuple[list[str], str]:
    """The firmware's faults, once each, and all else that was printed."""
    lines = console.splitlines(keepends=True)
    ours = [line.removeprefix(_PREFIX).strip() for line in lines if line.startswith(_PREFIX)]
    faults = [line for line in dict.fromkeys(ours) if not line.startswith("running ")]
    return faults, "".join(line for line in lines if not line.startswith(_PREFIX))


def timing_problems(rig: Rig) -> list[str]:
    """The first violation of each rule."""
    first = {violation.rule: violation for violation in reversed(rig.panel.violations)}
    return [f"timing violation: {violation}" for violation in reversed(first.values())]


def still(folder: SignFolder, seconds: float | None = None, start: Start = USUAL_START) -> Playback:
    """One good picture: the start of the first text, or the last that is lit within `seconds`."""
    if seconds is not None:
        return _last_lit(folder, seconds, start)
    if folder.show and "zones" in folder.show["items"][0]:
        return _last_lit(folder, _ZONES_SECONDS, start)
    is_digits = "digits" in folder.config
    seen: list[Picture] = []
    steady = 0

    def has_arrived(picture: Picture) -> bool:
        nonlocal steady
        if _is_plain(picture):
            return False
        steady = steady + 1 if seen and np.allclose(picture, seen[-1], atol=0.01) else 0
        at_left_edge = not _is_plain(picture[:1] if is_digits else picture[:, :1])
        # A column later the first letter may be cut; a digit is whole or absent.
        if is_digits or not (at_left_edge and seen):
            seen[:] = [picture]
        return at_left_edge or steady == _STEADY_FRAMES

    crossing_s = folder.config.get("width", 10 * folder.config.get("digits", 0)) / _USUAL_SPEED
    playback = play(_first_text_only(folder), has_arrived, _STILL_FRAME_MS, crossing_s + 1, start)
    return replace(playback, picture=seen[0]) if seen else playback


def _last_lit(folder: SignFolder, seconds: float, start: Start) -> Playback:
    seen: list[Picture] = []

    def keep(picture: Picture) -> None:
        if not _is_plain(picture):
            seen[:] = [picture]

    playback = play(folder, keep, LIVE_FRAME_MS, seconds, start)
    return replace(playback, picture=seen[0]) if seen else playback


def _is_plain(picture: Picture) -> bool:
    return bool(np.ptp(picture, axis=(0, 1)).max() < 0.001)


def _first_text_only(folder: SignFolder) -> SignFolder:
    """A show with zones, hours or live values is kept whole, to start as it would on the sign."""
    if not folder.show:
        return folder
    items = folder.show["items"]
    if not any(map(_depends_on_the_moment, items)):
        items = [next((item for item in items if "text" in item), items[0])]
    return replace(folder, show=folder.show | {"items": [_in_still_style(item) for item in items]})


def _depends_on_the_moment(item: dict[str, Any]) -> bool:
    kind = kind_of(item)
    return "when" in item or kind.has_zones or kind.needs_time or kind.shows_values


def _in_still_style(item: dict[str, Any]) -> dict[str, Any]:
    speed = {"speed": _STILL_SPEED} if "speed" in kind_of(item).rules else {}
    return item | _STILL_STYLE | speed


def frames_per_second(folder: SignFolder, seconds: float = 10) -> float:
    """How fast one core of this PC simulates and draws the live view when nothing paces it."""
    times = []

    def draw(picture: Picture) -> None:
        render.terminal(picture, "digits" in folder.config)
        times.append(process_time())

    play(folder, draw, LIVE_FRAME_MS, seconds)
    return (len(times) - 1) / (times[-1] - times[0])
