"""Several playlists at once, each in its own box."""

from collections import namedtuple

from .._errors import KeyedValueError, refuse
from .._plan.keys import by_rule, check_keys
from .._scenes import duration_ms, ms_until, soon
from . import ANY_ITEM, MAX_ITEMS, Kind, item_list

if False:  # for types only
    from .._plan.keys import Json, Rules
    from .._scenes import Scene, Steps
    from .._scenes.stage import Stage

    HELP = {
        "box": "[x, y, width, height], or on digits [first digit, count]. Boxes may not overlap.",
        "items": "What the box plays, as a sign of its size would.",
    }

# On the canvas, where a digit is a row.
Zone = namedtuple("Zone", ("x", "y", "width", "height", "entries"))

_EXAMPLE = '{"box": [0, 0, 32, 8], "items": [{"text": "Hi"}]}'
_LONGEST_WAIT_MS = 3600000
# From the start of a step that shows to the next, so that two do not run back to back.
_SHORTEST_WAIT_MS = 5


def box(key: str, value: object) -> "list[int]":
    """As [x, y, width, height], with digits in one row."""
    if not (
        isinstance(value, list)
        and len(value) in (2, 4)
        and all(type(number) is int and number >= 0 for number in value)
        and all(value[len(value) // 2 :])
    ):
        wanted = "whole numbers from 0, with a size of at least 1: [x, y, width, height]"
        refuse(key, value, wanted + ", or on digits [first digit, count]")
    return [value[0], 0, value[1], 1] if len(value) == 2 else value


RULES: "Rules" = {"box": (box,), "items": (item_list, 0, MAX_ITEMS)}


def zone_list(key: str, zones: object, most: int) -> "list[Json]":
    """All that needs no sign, but for the zones' items, which can fail one by one."""
    if not isinstance(zones, list) or not zones:
        raise KeyedValueError("zones must be a list, such as [%s]" % _EXAMPLE, key=key)
    if len(zones) > most:
        raise KeyedValueError("there are %d zones" % len(zones), "use up to %d" % most, key)
    boxes: "list[list[int]]" = []
    for index, zone in enumerate(zones):
        name = "zone %d" % (index + 1)
        if not isinstance(zone, dict):
            problem = "%s must be an object, such as %s" % (name, _EXAMPLE)
            raise KeyedValueError(problem, key=(key, index))
        check_keys(name, zone, tuple(RULES), key, index)
        for part in RULES:
            if part not in zone:
                fix = "write it like " + _EXAMPLE
                raise KeyedValueError("%s has no %s" % (name, part), fix, (key, index))
        try:
            x, y, width, height = own = by_rule(RULES["box"], "box", zone["box"])
            for other, (left, top, across, down) in enumerate(boxes):
                if -width < x - left < across and -height < y - top < down:
                    clash = zone["box"], other + 1, zones[other]["box"]
                    problem = "box %r overlaps zone %d's %r" % clash
                    raise KeyedValueError(problem, "move or shrink one", "box")
            boxes.append(own)
            for place, item in enumerate(by_rule(RULES["items"], "items", zone["items"])):
                if isinstance(item, dict) and key in item:
                    problem = "item %d has zones, which do not nest" % (place + 1)
                    fix = "list them beside this zone"
                    raise KeyedValueError(problem, fix, ("items", place, key))
        except KeyedValueError as error:
            raise error.within(name, key, index)
    return zones


class Zones(Kind):
    rules = dict(ANY_ITEM, zones=(zone_list, 16))
    suits_digits = has_zones = True

    def check(self, settings: "Json", item: "Json", defaults: "Json") -> None:
        """Under "defaults" go those of the items inside, for which `when` has done its work."""
        if "seconds" not in item:
            settings.pop("seconds", None)  # the default is for the items inside
        inner = settings["defaults"] = dict(defaults)
        if "background" in item:
            inner["background"] = item["background"]
        inner.pop("when", None)

    def zones_on(
        self, where: str, settings: "Json", width: int, height: int, digits: int
    ) -> "list[Zone]":
        placed = []
        for index, zone in enumerate(settings["zones"]):
            given, name = zone["box"], "zone %d" % (index + 1)
            x, y, across, down = box("box", given)
            if digits:
                fits = x + across <= digits and y + down == 1
                x, y, across, down = 0, x, width, across
                wanted = "[first digit, count] within the sign's %d digits, from 0" % digits
            else:
                fits = len(given) == 4 and x + across <= width and y + down <= height
                wanted = "[x, y, width, height] within the sign's %dx%d pixels" % (width, height)
            if not fits:
                refuse(("zones", index, "box"), given, wanted, name + ": box")
            entries = [
                ("%s, %s, item %d" % (where, name, n + 1), item)
                for n, item in enumerate(zone["items"])
            ]
            placed.append(Zone(x, y, across, down, entries))
        return placed

    def play(self, stage: "Stage", where: str, settings: "Json") -> "Scene":
        """Goes on for as long as any zone has something to show, and says when a turn is over."""
        from time import ticks_add, ticks_diff

        sign = stage.sign
        paper = 0 if sign.digits else stage.colours(settings)[1]
        transition = "cut" if sign.digits else settings["transition"]
        zones = []
        try:
            for placed in self.zones_on(where, settings, sign.width, sign.height, sign.digits):
                if placed.entries:
                    zones.append(_PlayingZone(stage, placed, paper, settings["defaults"]))
                    zones[-1].start(transition == "cut")
            if all([zone.is_idle for zone in zones]):
                return
            stage.begin(None, transition)
            sign.fill(paper)
            for zone in zones:
                zone.copy_out()
            yield from stage.present()

            turn_ms = duration_ms(settings, 0)
            end, mover = soon(turn_ms), zones[0]
            while True:
                now, wait = soon(0), _LONGEST_WAIT_MS
                is_idle = has_played = True
                is_moving = not mover.may_wait and ticks_diff(mover.due, now) <= 0
                for zone in zones:
                    left = ticks_diff(zone.due, now)
                    if left <= 0:
                        if is_moving and zone.may_wait:
                            # A still zone reads its clock or values between two steps of a scroll.
                            left, zone.may_wait = _SHORTEST_WAIT_MS, False
                        else:
                            left = ticks_diff(zone.step(), now)
                            if not zone.may_wait:
                                mover = zone
                    if left < wait:
                        wait = left
                    if not zone.is_idle:
                        is_idle, has_played = False, has_played and zone.has_played
                if is_idle:
                    return
                if 0 < wait < _SHORTEST_WAIT_MS and stage.is_changed:
                    wait = _SHORTEST_WAIT_MS
                left = ticks_diff(end, now) if turn_ms else wait
                if left <= 0 if turn_ms else has_played:
                    yield None
                    end = soon(turn_ms)
                    for zone in zones:
                        zone.has_played = False
                else:
                    yield ticks_add(now, left if left < wait else wait)  # type: ignore[type-var]
        finally:
            for zone in zones:
                zone.stop()

    if False:  # on the PC only
        help = {
            "zones": "Boxes that play at once, each with a playlist of its own.",
            "seconds": "How long the item lasts: by default until each zone has played once.",
        }
        ram_advice = "use fewer zones"

        def modules(self, settings: "Json", canvas: str) -> list[str]:
            return ["_scenes.pane"]


class _PlayingZone:
    def __init__(self, outer: "Stage", zone: Zone, paper: int, defaults: "Json") -> None:
        from .._scenes.pane import Pane
        from .._scenes.stage import Stage

        assert outer.new_player
        self._outer, self._pane = outer, Pane(outer.sign, zone.x, zone.y, zone.width, zone.height)
        self._stage = Stage(self._pane, outer.folder, outer.state, None, paper)  # type: ignore[arg-type]
        self._player = outer.new_player(self._stage, defaults)
        self._steps = self._play(zone)
        self.is_idle = self.has_played = self.may_wait = False

    def start(self, has_transition: bool) -> None:
        """Play as far as the first picture, which may arrive by the whole item's transition."""
        stage = self._stage
        stage.is_changed, stage.has_transitions = False, has_transition
        self.due = next(self._steps)
        while not (stage.is_changed or self.is_idle) and ms_until(self.due) <= 0:
            self.due = next(self._steps)
        stage.has_transitions = True

    def step(self) -> int:
        due = self.due = next(self._steps)
        self.may_wait = not self._stage.is_changed
        if not self.may_wait:
            self.copy_out()
        return due

    def copy_out(self) -> None:
        self._stage.is_changed, self._outer.is_changed = False, True
        self._pane.copy_out()

    def stop(self) -> None:
        self._player.stop()

    def _play(self, zone: Zone) -> "Steps":
        player = self._player
        while True:
            if (yield from player.play_round(zone.entries)):
                self.has_played = True
                yield soon(0)  # the turn may end here, before the first item comes again
            else:
                self.is_idle = True
                yield from player.rest()
                self.is_idle = False


KIND = Zones()
