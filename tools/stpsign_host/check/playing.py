"""What a show's items will do on the sign that their author is unlikely to expect."""

from collections.abc import Iterator, Mapping
from datetime import date, datetime, time, timedelta
from typing import Any

from stpsign._plan.host import BUILT_IN_FONT, KeyedValueError, show_when
from stpsign_host.convert import Names, Placed, changing_texts, digits_in, stands_still
from stpsign_host.convert.converted import ConvertedFont
from stpsign_host.convert.kinds import kind_of

# Each has the words and the key of an error, so that it can be given its line and column.
Warnings = Iterator[KeyedValueError]

# By then every date has fallen on every weekday.
_CALENDAR_DAYS = 28 * 366
_YEAR = 10000  # a `when` has its dates as 20271224, or without a year as 1224


def outgrown_boxes(
    items: list[Placed], assets: Mapping[str, bytes], days: Names, months: Names, now: datetime
) -> Warnings:
    for placed in items:
        settings, target = placed.settings, placed.target
        if not placed.has_changing_words or settings["mode"] != "auto":
            continue
        texts = changing_texts(settings, days, months, _as_read(now))
        if target.kind == "digits":
            needs = {text: digits_in(text) for text in texts if digits_in(text) > target.height}
            size, unit, fix = f"{target.height} digits", "digits", "shorten it"
        else:
            font, scale = ConvertedFont.named(settings["font"], assets), settings.get("scale", 1)
            needs = {
                text: (max(map(font.width, text.split("\n"))) - font.gap) * scale
                for text in texts
                if not stands_still(text, font, scale, target)
            }
            size, unit, fix = f"{target.width}x{target.height}", "pixels across", "shorten it"
            if scale > 1 or settings["font"] != BUILT_IN_FONT:
                fix += ", use a smaller font, size or scale"
        if needs:
            text = max(needs, key=needs.__getitem__)
            shown = f"as {text!r}" if text.isprintable() or text.isascii() else "at its longest"
            yield _warning(
                placed,
                placed.kind,
                f"the {placed.kind} cannot fit the {placed.space}'s {size}, so it will scroll; "
                f"{shown} it takes {needs[text]} {unit}",
                f'{fix}{", enlarge the box" if placed.zone else ""}, or set mode to "scroll"',
            )


def never_due(items: list[Placed], now: datetime) -> Warnings:
    """`now` is the sign's local time."""
    outer = None
    for placed in items:
        settings, when = placed.settings, placed.settings.get("when")
        if not placed.zone:
            outer = when if when and _comes([when], now.date()) else None
        if when and not _comes([when], now.date()):
            is_past = all(_YEAR < last < int(f"{now:%Y%m%d}") for _, last in when.dates)
            why = "its dates have passed" if is_past else "none of its dates to come is on its days"
            yield _warning(placed, "when", f"when can never be true, as {why}", "change them")
        elif when and outer and placed.zone and not _comes([when, outer], now.date()):
            problem = "when can never be true while that of its zones is"
            yield _warning(placed, "when", problem, "change one")
        if reason := kind_of(settings).why_never_due(settings, _as_read(now)):
            yield reason.within(placed.place, *placed.route)


def without_a_clock(items: list[Placed]) -> Warnings:
    """For a sign that nothing tells the time. One warning stands for all its items."""
    timed = [p for p in items if kind_of(p.settings).needs_time or p.settings.get("when")]
    if timed:
        others = f", like {len(timed) - 1} more," if timed[1:] else ""
        yield _warning(
            timed[0],
            timed[0].kind if kind_of(timed[0].settings).needs_time else "when",
            f"it needs the time, and after a power cut it{others} is skipped until that is set",
            "fit a DS3231 and add ds3231 to settings.json, or put the sign on a network",
        )


def _warning(placed: Placed, key: str, problem: str, fix: str) -> KeyedValueError:
    return KeyedValueError(problem, fix, key).within(placed.place, *placed.route)


def _comes(whens: list[Any], today: date) -> bool:
    """Whether all hold at some time. The first such time is a midnight, or the start of one."""
    starts = {0, *(when.start for when in whens)}
    firsts = {first for when in whens for first, _ in when.dates}
    dated = (datetime.strptime(str(first), "%Y%m%d").date() for first in firsts if first > _YEAR)
    for origin in {today, *(day for day in dated if day > today)}:
        for later in range(min(_CALENDAR_DAYS if firsts else 7, (date.max - origin).days + 1)):
            midnight = datetime.combine(origin + timedelta(later), time())
            for start in starts:
                moment = _as_read(midnight + timedelta(seconds=start))
                if all(show_when.is_within(when, moment) for when in whens):
                    return True
    return False


def _as_read(moment: datetime) -> tuple[int, ...]:
    """As the board's clock gives it."""
    return *moment.timetuple()[:3], moment.weekday(), *moment.timetuple()[3:6]
