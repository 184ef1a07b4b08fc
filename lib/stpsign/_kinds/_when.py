"""An item's `when`: the days, hours and dates on which it plays."""

from collections import namedtuple

from .._errors import KeyedValueError, refuse
from .._formats.clock import from_seconds, to_seconds
from .._formats.dates import read_date, read_time
from .._plan.keys import by_rule, check_keys

if False:  # for types only
    from .._errors import Route
    from .._formats.clock import Time
    from .._plan.keys import Rules

    HELP = {
        "days": 'Such as "mon-fri" or "sat, sun", or a list of such.',
        "from": "A local time. Hours that run over midnight belong to the day on which they start.",
        "to": "The local time at which it ends.",
        "dates": '"2027-12-24", "12-24" for every year, a range such as "12-24..01-06", or a list '
        "of such.",
    }

# A bit for each weekday; from and to in seconds; first and last dates, as 20271224 or as 1224.
When = namedtuple("When", ("days", "start", "end", "dates"))

_DAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_YEAR = 10000


def time_of_day(key: str, text: object) -> int:
    seconds = read_time(text) if isinstance(text, str) else None
    if seconds is None:
        refuse(("when", key), text, 'a time from "00:00" to "24:00"', key)
    return seconds


def weekdays(key: str, given: object) -> int:
    days = 0
    for route, text in _listed(key, given):
        days |= _days(route, text)
    return days


def date_ranges(key: str, given: object) -> "list[tuple[int, int]]":
    return [_dates(*entry) for entry in _listed(key, given)]


RULES: "Rules" = {
    "days": (weekdays,),
    "from": (time_of_day,),
    "to": (time_of_day,),
    "dates": (date_ranges,),
}


def check_when(when: object) -> When:
    if not isinstance(when, dict):
        refuse("when", when, 'an object, such as {"days": "mon-fri", "from": "07:00"}')
    check_keys("when", when, tuple(RULES), "when")
    given = {key: by_rule(RULES[key], key, value) for key, value in when.items()}
    start, end = given.get("from", 0) % 86400, given.get("to") or 86400
    if start == end:
        fix = "change one, or remove both for the whole day"
        raise KeyedValueError("when has the same from and to", fix, ("when", "to"))
    return When(given.get("days", 0x7F), start, end, given.get("dates", []))


def is_within(when: When, now: "Time | None") -> bool:
    """Hours that run over midnight belong to the day and date on which they start."""
    if not now:
        return False
    start, end = when.start, when.end
    time = 3600 * now[4] + 60 * now[5] + now[6]
    if time < end < start:
        now = from_seconds(to_seconds(now[0], now[1], now[2] - 1))
    elif time < start or start < end <= time:
        return False
    if not when.days >> now[3] & 1:
        return False
    for first, last in when.dates:
        date = (now[0] * _YEAR if first > _YEAR else 0) + now[1] * 100 + now[2]
        if first <= date <= last if first <= last else not last < date < first:
            return True
    return not when.dates


def _listed(name: str, given: object) -> "list[tuple[Route, str]]":
    """Each entry of a list, or of a text with commas, and its key."""
    is_list = isinstance(given, list)
    entries: "list[tuple[Route, str]]" = []
    for index, text in enumerate(given if isinstance(given, list) and given else [given]):
        key: "Route" = ("when", name, index) if is_list and given else ("when", name)
        if not isinstance(text, str):
            refuse(key, text, "text in quotes, or a list of such", name)
        entries += [(key, piece.strip()) for piece in text.split(",")]
    return entries


def _ends(text: str, dash: str) -> "list[str]":
    """Of a range, or of what stands alone."""
    for separator in (" to ", "\u2013", dash):
        text = text.replace(separator, "..")
    return [end.strip() for end in text.split("..")]


def _days(key: "Route", text: str) -> int:
    ends = _ends(text.lower(), "-")
    found = [n for end in ends for n in range(7) if len(end) > 2 and _DAYS[n].startswith(end)]
    if not len(found) == len(ends) <= 2:
        refuse(key, text, 'English days, such as "mon-fri" or "sat, sun"', "days")
    return sum(1 << (found[0] + later) % 7 for later in range((found[-1] - found[0]) % 7 + 1))


def _dates(key: "Route", text: str) -> "tuple[int, int]":
    ends = _ends(text.replace("/", ".."), " - ")
    found = [date[0] * _YEAR + date[1] * 100 + date[2] for date in map(read_date, ends) if date]
    if not len(found) == len(ends) <= 2:
        wanted = 'a date such as "2027-12-24" or "12-24", or a range such as "12-24..01-06"'
        refuse(key, text, wanted, "dates")
    first, last = found[0], found[-1]
    if (first > _YEAR) != (last > _YEAR):
        refuse(key, text, "a year at both ends, or at neither", "dates")
    if first > last > _YEAR:
        refuse(key, text, "the earlier date first", "dates")
    return first, last
