"""The calendar, and the part of strftime that a sign needs."""

from .._errors import KeyedValueError

if False:  # for types only
    from collections.abc import Mapping, Sequence

    # Year, month, day, weekday from Monday as 0, hour, minute, second.
    Time = tuple[int, ...]

_DAYS = "MonTueWedThuFriSatSun"
_MONTHS = "JanFebMarAprMayJunJulAugSepOctNovDec"
_MAX_NAME = 24
_FIRST_DAY = 739192


def to_seconds(
    year: int, month: int, day: int, hour: int = 0, minute: int = 0, second: int = 0
) -> int:
    """Since 2024 began, on a Monday. Until 2058 that is a small integer, which needs no heap."""
    if month < 3:  # a year that starts in March has its leap day last
        year, month = year - 1, month + 12
    days = 365 * year + year // 4 - year // 100 + year // 400 + (153 * month - 457) // 5 + day
    return (days - _FIRST_DAY) * 86400 + hour * 3600 + minute * 60 + second


def from_seconds(seconds: int) -> "Time":
    days, time = divmod(seconds, 86400)
    year, month = 2024 + days // 365 + 1, 12
    while to_seconds(year, 1, 1) > seconds:
        year -= 1
    while (start := to_seconds(year, month, 1)) > seconds:
        month -= 1
    return (
        year,
        month,
        days - start // 86400 + 1,
        days % 7,
        time // 3600,
        time // 60 % 60,
        time % 60,
    )


def check_names(key: str, names: "Sequence[str] | None", count: int) -> "Sequence[str] | None":
    if names is not None and not (
        isinstance(names, (list, tuple))
        and len(names) == count
        and all(isinstance(name, str) and 0 < len(name) <= _MAX_NAME for name in names)
    ):
        first = "Monday" if count == 7 else "January"
        fix = "give each in quotes, from %s, with up to %d characters" % (first, _MAX_NAME)
        raise KeyedValueError("%s must be a list of %d names" % (key, count), fix, key)
    return names


def format_time(
    pattern: str,
    now: "Sequence[int] | None",
    days: "Sequence[str] | None" = None,
    months: "Sequence[str] | None" = None,
) -> str:
    """`now` is what machine.RTC().datetime() returns. With None, each field is dashes."""
    year, month, day, weekday, hour, minute, second = now[:7] if now else (2000, 1, 1, 0, 0, 0, 0)
    fields: "dict[str, int | str]" = {
        "Y": year,
        "y": year % 100,
        "m": month,
        "d": day,
        "H": hour,
        "I": (hour - 1) % 12 + 1,
        "M": minute,
        "S": second,
        "a": days[weekday] if days else _DAYS[weekday * 3 : weekday * 3 + 3],
        "b": months[month - 1] if months else _MONTHS[month * 3 - 3 : month * 3],
        "p": "AM" if hour < 12 else "PM",
    }
    if not now:
        fields = {code: "----" if code == "Y" else "--" for code in fields}
    return fill_pattern("clock", pattern, fields, "%H %I %M %S %p %a %d %b %m %y %Y")


def split_pattern(pattern: str) -> "list[str]":
    """Literal text at the even places, and between it each field or %%, as written."""
    parts: "list[str]" = []
    while True:
        literal, sign, pattern = pattern.partition("%")
        parts.append(literal)
        if not sign:
            return parts
        length = 2 if pattern.startswith("-") else 1
        parts.append(sign + pattern[:length])
        pattern = pattern[length:]


def fill_pattern(key: str, pattern: str, fields: "Mapping[str, int | str]", known: str) -> str:
    """A number has two digits, unless a minus sign follows the %."""
    parts = split_pattern(pattern)
    for index in range(1, len(parts), 2):
        field = parts[index]
        value = "%" if field == "%%" else fields.get(field[-1])
        if value is None:
            raise KeyedValueError(key + " has no " + field, "use " + known + " or %%", key)
        if isinstance(value, int):
            value = ("%02d" if len(field) == 2 else "%d") % value
        parts[index] = value
    return "".join(parts)
