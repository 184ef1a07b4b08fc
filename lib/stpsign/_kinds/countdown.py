"""The time left until a date, or until a time of each day."""

from collections import namedtuple

from .._errors import KeyedValueError, refuse
from .._formats.clock import fill_pattern
from .._formats.dates import read_date, read_time
from . import MAX_TEXT, WRITING, string
from .clock import ClockWords
from .text import Text

if False:  # for types only
    from .._clock import Clock
    from .._formats.clock import Time
    from .._plan.keys import Json
    from .._scenes.stage import ShowState
    from . import Names, Splitter

# The year, month and day, or None for every day; and the seconds after its midnight.
Target = namedtuple("Target", ("date", "seconds"))

_UNITS = (("d", 86400), ("H", 3600), ("M", 60), ("S", 1))


def read_target(text: object) -> Target:
    if isinstance(text, str):
        daily = read_time(text)
        if daily is not None:
            return Target(None, daily % 86400)
        day, _, hour = text.strip().replace("T", " ").partition(" ")
        date, time = read_date(day), read_time(hour or "0:00")
        if date and date[0] and time is not None:
            return Target(date, time)
    wanted = 'a local date and time such as "2027-01-01 00:00", or a daily time such as "17:30"'
    refuse("countdown", text, wanted)


def moment(_key: str, value: object) -> object:
    read_target(value)
    return value


def countdown_pattern(key: str, value: object) -> str:
    pattern = string(key, value)
    format_left(pattern, 0)
    return pattern


class Countdown(Text):
    rules = dict(
        WRITING, countdown=(moment,), pattern=(countdown_pattern,), after=(string, MAX_TEXT)
    )
    needs_time = True

    def check(self, settings: "Json", item: "Json", defaults: "Json") -> None:
        super().check(settings, item, defaults)
        settings["target"] = read_target(settings["countdown"])

    def is_due(self, state: "ShowState", settings: "Json") -> bool:
        """One to a date, with nothing to say after it, is over once that has passed."""
        now = state.clock.now()
        return bool(now and ("after" in settings or _seconds_left(state.clock, now, settings) >= 0))

    def words(self, state: "ShowState", settings: "Json") -> ClockWords:
        return _TimeLeft(state.clock, settings, True)

    def sample_texts(self, settings: "Json", days: "Names", months: "Names") -> "list[str]":
        most = 99 * 86400 - 1 if settings["target"].date else 86399
        return [format_left(settings.get("pattern"), most), settings.get("after", "")]

    if False:  # on the PC only
        help = {
            "countdown": 'A local date and time such as "2027-01-01 00:00", or a daily time such '
            'as "17:30".',
            "pattern": 'The time left, from %d %H %M %S: by default "%-dd %H:%M:%S", without the '
            "days on the last one.",
            "after": "Shown once the time has come. Without it, a past date is skipped and a "
            "daily time counts to tomorrow's.",
        }
        can_change = True

        def modules(self, settings: "Json", canvas: str) -> list[str]:
            return ["_clock", *self.writing_modules(settings, canvas)]

        def written_keys(self, settings: "Json") -> "dict[str, Splitter | None]":
            from .._formats.clock import split_pattern

            return {"pattern": split_pattern, "after": None}

        def field_texts(self, field: str, settings: "Json") -> list[str]:
            return [
                fill_pattern("pattern", field, dict.fromkeys("dHMS", n), "")
                for n in range(0, 24, 2)
            ]

        def longest_texts(
            self, settings: "Json", days: "Names", months: "Names", now: "Time | None"
        ) -> list[str]:
            """One to a date starts from `now`, or else from 99 days."""
            from .._formats.clock import to_seconds

            date, time = settings["target"]
            most = 99 * 86400 if date else 86399
            if date and now:
                most = max(0, to_seconds(*date) + time - to_seconds(*(now[:3] + now[4:7])))
            # As well as the start, each unit at its highest.
            lefts = [most, 0] + [most // unit * unit - unit // 24 for unit in (86400, 3600)]
            lefts += [most // 86400 * 86400 - 1, most // 3600 * 3600 - 1]
            texts = [format_left(settings.get("pattern"), left) for left in lefts if left >= 0]
            return texts + ([settings["after"]] if "after" in settings else [])

        def why_never_due(self, settings: "Json", now: "Time") -> KeyedValueError | None:
            from .._formats.clock import to_seconds

            date, time = settings["target"]
            present = to_seconds(*(now[:3] + now[4:7]))
            if not date or "after" in settings or to_seconds(*date) + time >= present:
                return None
            problem = "%s has passed, so the countdown never plays" % settings["countdown"]
            return KeyedValueError(problem, "change the date, or add an after text", "countdown")


class _TimeLeft(ClockWords):
    def _text(self, now: "Time | None") -> str:
        settings = self._settings
        if not now:
            return ""  # the player is about to end it
        left = _seconds_left(self._clock, now, settings)
        if left <= 0 and "after" in settings:
            return str(settings["after"])
        return format_left(settings.get("pattern"), max(left, 0))


def _seconds_left(clock: "Clock", now: "Time", settings: "Json") -> int:
    """A daily time stays past until midnight if it has an `after`; midnight itself, a minute."""
    date, time = settings["target"]
    year, month, day = date or now[:3]
    present = clock.seconds() or 0
    left = clock.seconds_at(year, month, day, 0, 0, time) - present
    if left < 0 and not date and not ("after" in settings and (time or left > -60)):
        left = clock.seconds_at(year, month, day + 1, 0, 0, time) - present
    return left


def format_left(pattern: "str | None", seconds: int) -> str:
    """The pattern's largest unit takes all above it. Its smallest rounds up, so 0 means now."""
    if pattern is None:
        pattern = "%-dd %H:%M:%S" if seconds >= 86400 else "%H:%M:%S"
    fields = pattern.replace("%%", "").replace("%-", "%")
    units = [unit for unit in _UNITS if "%" + unit[0] in fields]
    numbers = {}
    if units:
        seconds += units[-1][1] - 1
    for code, size in units:
        numbers[code], seconds = divmod(seconds, size)
    text = fill_pattern("pattern", pattern, numbers, "%d %H %M %S")
    if not units:
        fix = 'use some, as in "%-d days" or "%H:%M:%S"'
        raise KeyedValueError("pattern has no % field", fix, "pattern")
    return text


KIND = Countdown()
