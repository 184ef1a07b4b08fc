"""Plays a list of items in turn, on the sign or in one zone."""

from .._kinds import check_item, kind_on
from .._scenes import Pace, ms_until, soon

if False:  # for types only
    from collections.abc import Callable, Generator, Iterable

    from .._kinds import Kind
    from .._kinds._show_file import Entry
    from .._plan.keys import Json
    from .._scenes import Scene, Steps
    from .._scenes.stage import Stage

_DUE_CHECK_MS = 1000
_RETRY_SECONDS = 5
_MOST_FAULTS = 256


class Faults:
    """Tells of an item's fault once, and again only if it changes or the item has played since."""

    def __init__(self, on_error: "Callable[[ValueError], object]") -> None:
        self._on_error = on_error
        self._known: "dict[str, str]" = {}

    def note(self, where: str, fault: "str | None") -> None:
        known = self._known.pop(where, None)
        if fault:
            if len(self._known) >= _MOST_FAULTS:
                self._known.clear()
            self._known[where] = fault
            if fault != known:
                self._on_error(ValueError(fault))


class Player:
    """Set `is_interrupted` and take a step to end an item early."""

    def __init__(self, faults: Faults, stage: "Stage", defaults: "Json") -> None:
        self._stage, self._defaults, self._faults = stage, defaults, faults
        self.is_interrupted = False
        # Zones outlast their turn, so that they go on unbroken if nothing comes between.
        self._scene: "Scene | None" = None
        self._zones_entry: "Entry | None" = None
        stage.blank()

    def play_round(self, entries: "Iterable[Entry]") -> "Generator[int, None, bool]":
        """Returns whether anything played."""
        stage, is_idle = self._stage, True
        for entry in entries:
            self.is_interrupted = has_played = False
            stage.state.expire_values()
            prefix, fault = "", None
            try:
                is_going_on = entry == self._zones_entry
                if not is_going_on:
                    settings = check_item(entry[0], entry[1], self._defaults)
                prefix = entry[0] + ": "
                if is_going_on or self._start(entry, settings):
                    has_played = yield from self._take_turn()
            except MemoryError:
                fault = "%s: not enough memory: shorten it, or use a smaller font" % entry[0]
            except (ValueError, OSError) as error:
                fault = prefix + str(error)
            except Exception as error:
                fault = "%s: %s: %s" % (entry[0], type(error).__name__, error)
            if fault or has_played:
                self._faults.note(entry[0], fault)
            if has_played:
                is_idle = False
            else:
                yield soon(0)
        if is_idle:
            self.stop()
            stage.blank()
        return not is_idle

    def rest(self) -> "Steps":
        """After a round with nothing to show: until a fault may have gone, or an hour come."""
        state, pace = self._stage.state, Pace()
        state.expire_values()
        minute = state.minute()
        for _ in range(_RETRY_SECONDS):
            if self.is_interrupted or state.minute() != minute:
                break
            yield pace.after(1000)
        self.is_interrupted = False

    def stop(self) -> None:
        """MicroPython closes no generator by itself, and a scene may hold a file."""
        scene, self._scene, self._zones_entry = self._scene, None, None
        if scene:
            scene.close()

    def _take_turn(self) -> "Generator[int, None, bool]":
        """Returns whether the scene had anything to show."""
        stage, has_played, may_go_on = self._stage, False, False
        try:
            for due in self._scene or ():
                has_played = True
                if not stage.is_zone:
                    stage.flush()
                if due is not None:
                    yield due
                if due is None or self.is_interrupted:
                    may_go_on = self._zones_entry is not None
                    break
        finally:
            if not may_go_on:
                self.stop()
        return has_played

    def _start(self, entry: "Entry", settings: "Json") -> bool:
        """False if this is not the item's time."""
        kind = kind_on(self._stage.sign.digits, settings)
        if not self._is_due(kind, settings):
            return False
        self.stop()
        scene = settings.get("fills", kind).play(self._stage, entry[0], settings)
        if kind.needs_time or settings.get("when"):
            scene = self._while_due(scene, kind, settings)
        self._scene, self._zones_entry = scene, entry if kind.has_zones else None
        return True

    def _is_due(self, kind: "Kind", settings: "Json") -> bool:
        state = self._stage.state
        if when := settings.get("when"):
            from .._kinds._when import is_within

            if not is_within(when, state.clock.now()):
                return False
        return kind.is_due(state, settings)

    def _while_due(self, scene: "Scene", kind: "Kind", settings: "Json") -> "Scene":
        check = soon(_DUE_CHECK_MS)
        try:
            for due in scene:
                while due is not None and ms_until(check) < ms_until(due):
                    yield check
                    if not self._is_due(kind, settings):
                        return
                    check = soon(_DUE_CHECK_MS)
                yield due
        finally:
            scene.close()
