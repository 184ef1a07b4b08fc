"""A time zone's name as the POSIX rule that a board follows."""

import difflib
import functools
import io
import re
import struct
from datetime import UTC, datetime, timedelta
from importlib import resources
from zoneinfo import ZoneInfo

from stpsign._plan.host import KeyedValueError
from stpsign_host.convert.warning_log import log

_YEARS_AHEAD = 5
_DAY = timedelta(days=1)
# The board reads changes that fall on a weekday of a month, which is all that tzdata uses today.
_BOARD_RULE = re.compile(r"(<[^>]+>|[A-Za-z]+)[-+]?[0-9:]+([^,]+(,M[^,]+){2})?")


def rule_for(name: object, today: datetime | None = None) -> str:
    """Warns if no rule is right for the next five years. A rule with changes is passed through."""
    if isinstance(name, str) and ",M" in name:
        return name
    name = _listed_name(name)
    data = resources.files("tzdata.zoneinfo").joinpath(*name.split("/")).read_bytes()
    zone, start = ZoneInfo.from_file(io.BytesIO(data)), today or datetime.now(UTC)
    # A zone's file ends with the rule for the years after its listed changes.
    lasting = data.splitlines()[-1].decode()
    rules = [lasting] if _BOARD_RULE.fullmatch(lasting) else []
    rules.append(fixed_rule(_offset(start, zone)))
    end = start + 366 * _YEARS_AHEAD * _DAY
    right_until = {rule: _first_difference(zone, zone_of(rule), start, end) for rule in rules}
    best = max(rules, key=right_until.__getitem__)
    if right_until[best] < end:
        log.warning(
            "no yearly rule fits the time zone %s: the sign's clock will be wrong from about %s, "
            "until you deploy again",
            name,
            right_until[best].date(),
        )
    return best


def zone_of(rule: str) -> ZoneInfo:
    """Through a zone file (RFC 8536) that lists no changes, and so is all rule."""
    block = struct.pack(">4sc15x6l", b"TZif", b"3", 0, 0, 0, 0, 1, 1) + bytes(7)
    return ZoneInfo.from_file(io.BytesIO(2 * block + f"\n{rule}\n".encode()))


@functools.cache
def _names() -> dict[str, str]:
    listed = resources.files("tzdata").joinpath("zones").read_text("utf-8").split()
    return {name.lower(): name for name in listed}


def _listed_name(given: object) -> str:
    names = _names()
    typed = given.strip().lower().replace(" ", "_").replace("\\", "/") if type(given) is str else ""
    if typed in names:
        return names[typed]
    cities = {name.rpartition("/")[2]: name for name in sorted(names)}
    close = difflib.get_close_matches(typed, [*names, *cities], n=1, cutoff=0.8)
    fix = 'use the name of a place, such as "Europe/Berlin", or "UTC"'
    if close and not any(map(str.isdigit, typed)):
        fix = f'did you mean "{names.get(close[0]) or names[cities[close[0]]]}"?'
    raise KeyedValueError(f"timezone is {given!r}", fix, "timezone")


def _offset(moment: datetime, zone: ZoneInfo) -> int:
    return int((moment.astimezone(zone).utcoffset() or timedelta()).total_seconds())


def fixed_rule(offset: int) -> str:
    """POSIX counts hours to the west."""
    hours, minutes = divmod(abs(offset) // 60, 60)
    return f"LOC{'-' if offset > 0 else ''}{hours}:{minutes:02}"


def _first_difference(zone: ZoneInfo, rule: ZoneInfo, start: datetime, end: datetime) -> datetime:
    """Day by day, and by the quarter hour through a day on which the clocks change."""
    moment = start
    while moment < end and (offset := _offset(moment, zone)) == _offset(moment, rule):
        is_steady = _offset(moment + _DAY, zone) == _offset(moment + _DAY, rule) == offset
        moment += _DAY if is_steady else timedelta(minutes=15)
    return min(moment, end)
