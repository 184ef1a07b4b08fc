"""Shares, durations, times and dates as people type them.

What is not understood comes back unchanged, and what has two readings is refused with both.
"""

import re
from contextlib import suppress
from datetime import date
from decimal import Decimal
from typing import Any

from stpsign_host.convert.spellings import THOUSANDS_OR_DECIMALS, SpellingError, number, word

_AMOUNT = r"[0-9]{1,15}(?:[.,][0-9]{1,15})?|\.[0-9]{1,15}"
_PERCENTAGE = re.compile(rf"({_AMOUNT}) *(?:%|per ?cent)")
_PART = re.compile(rf"({_AMOUNT}) *([a-z\u03bc]+)\.?(?:,? +(?:and +)?)?")
_UNITS = {
    "ns nanosecond": "1e-9",
    "us \u03bcs microsecond": "1e-6",
    "ms msec millisecond": "1e-3",
    "s sec second": "1",
    "m min minute": "60",
    "h hr hour": "3600",
    "d day": "86400",
}
_SECONDS_IN = {
    name + plural: Decimal(seconds)
    for names, seconds in _UNITS.items()
    for name in names.split()
    for plural in (("", "s") if len(name) > 2 or name == "hr" else ("",))
}
_KEY_UNITS = ("ns", "us", "ms", "seconds", "minutes", "hours")
_STOPWATCH = re.compile(r"(?:([0-9]{1,3}):)?([0-9]{1,3}):([0-5][0-9])")
_TIME = re.compile(r"([0-9]{1,2})(?:[:.h]([0-5][0-9])(:[0-5][0-9])?|(h))? *(?:([ap])\.? ?m\.?)?")
_NAMED_TIMES = {"noon": "12:00", "midday": "12:00", "midnight": "00:00"}
_YEAR_FIRST = re.compile(r"(?<![0-9])([0-9]{4})[-/.]([0-9]{1,2})[-/.]([0-9]{1,2})(?![0-9])")
_YEAR_LAST = re.compile(r"(?<![-0-9])([0-9]{1,2})([-/.])([0-9]{1,2})\2([0-9]{4})(?![-0-9])")
_DATE_AND_TIME = re.compile(r"([0-9]{4}-[0-9]{2}-[0-9]{2}),? +(?:at +)?(.+)")


def share(value: Any) -> Any:
    """Out of 1."""
    match = _PERCENTAGE.fullmatch(word(value)) if isinstance(value, str) else None
    return number(float(_amount(match[1], "%") / 100) if match else value)


def unit_of(key: str) -> str | None:
    """Of a key that holds a duration, such as dead_time_ns."""
    unit = key.rpartition("_")[2]
    return unit if unit in _KEY_UNITS else None


def duration(value: Any, unit: str = "seconds") -> Any:
    text = word(value) if isinstance(value, str) else ""
    if match := _STOPWATCH.fullmatch(text):
        hours, high, low = match[1], int(match[2]), int(match[3])
        if hours is None:
            raise SpellingError.two_readings(f'"{high} min {low} s"', f'"{high} h {low} min"')
        text = f"{hours}h{high}m{low}s"
    parts, at = [], 0
    while (match := _PART.match(text, at)) and match[2] in _SECONDS_IN:
        parts.append(_amount(match[1], " " + match[2]) * _SECONDS_IN[match[2]])
        at = match.end()
    return number(float(sum(parts) / _SECONDS_IN[unit]) if parts and at == len(text) else value)


def _amount(digits: str, unit: str) -> Decimal:
    amount = Decimal(digits.replace(",", "."))
    if THOUSANDS_OR_DECIMALS.fullmatch(digits):
        small = f"{amount}0" if amount * 100 % 1 else f"{float(amount):g}"
        raise SpellingError.two_readings(f'"{amount * 1000:.0f}{unit}"', f'"{small}{unit}"')
    return amount


def time_of_day(value: Any) -> Any:
    """As HH:MM. With neither am nor pm, a time that has minutes is on the 24-hour clock."""
    text = word(str(value)) if type(value) in (str, int) else ""
    if (named := text.removeprefix("12").strip()) in _NAMED_TIMES:
        return _NAMED_TIMES[named]
    if not (match := _TIME.fullmatch(text)):
        return value
    hour, (minutes, seconds, is_24_hour, half) = int(match[1]), match.groups("")[1:]
    if hour > 23 or (half and not 1 <= hour <= 12):
        return value
    if half:
        hour = hour % 12 + (12 if half == "p" else 0)
    elif 1 <= hour <= 12 and not (minutes or is_24_hour):
        raise SpellingError.two_readings(f'"{hour % 12:02}:00"', f'"{hour % 12 + 12}:00"')
    return f"{hour:02}:{minutes or '00'}{seconds.removesuffix(':00')}"


def dates(value: Any) -> Any:
    """With each whole date in the text as YYYY-MM-DD."""
    if not isinstance(value, str):
        return value
    text = _YEAR_FIRST.sub(lambda day: f"{day[1]}-{day[2]:0>2}-{day[3]:0>2}", value.strip())
    return _YEAR_LAST.sub(_year_first, text)


def _year_first(match: re.Match[str]) -> str:
    first, second, year = int(match[1]), int(match[3]), int(match[4])
    readings = set()
    for month, day in (first, second), (second, first):
        with suppress(ValueError):
            readings.add(date(year, month, day).isoformat())
    if len(readings) == 2:
        raise SpellingError.two_readings(*(f'"{reading}"' for reading in sorted(readings)))
    return readings.pop() if readings else match[0]


def moment(value: Any) -> Any:
    """A date, a time of day, or both."""
    value = dates(value)
    if not isinstance(value, str):
        return value
    match = _DATE_AND_TIME.fullmatch(value)
    return f"{match[1]} {time_of_day(match[2])}" if match else time_of_day(value)
