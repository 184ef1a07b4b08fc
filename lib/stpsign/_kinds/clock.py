"""The time or the date, in a pattern."""

from .._errors import refuse
from .._formats.clock import format_time, split_pattern
from .._scenes import POLL_MS, ms_until, soon
from .._scenes.words import Words
from . import WRITING, string
from .text import Text

if False:  # for types only
    from .._clock import Clock
    from .._formats.clock import Time
    from .._plan.keys import Json
    from .._scenes import Pace
    from .._scenes.stage import ShowState
    from . import Names, Splitter


def clock_pattern(key: str, value: object) -> str:
    pattern = "%H:%M" if value is True else string(key, value)
    if not set(split_pattern(pattern)[1::2]) - {"%%"}:
        refuse(key, pattern, 'a pattern with % fields, such as "%H:%M"')
    format_time(pattern, None)
    return pattern


def _samples(pattern: str, days: "Names", months: "Names", count: int) -> "list[str]":
    """With the clock unset, and at so many times. 84 have every day with every month."""
    times: "list[Time | None]" = [
        (2030, n % 12 + 1, 28, n % 7, 10 + 12 * (n % 2), n % 10 * 11 % 60, n % 10 + 20)
        for n in range(count)
    ]
    return [format_time(pattern, time, days, months) for time in times + [None]]


class TimeOfDay(Text):
    rules = dict(WRITING, clock=(clock_pattern,))
    shows_names = True

    def words(self, state: "ShowState", settings: "Json") -> Words:
        return ClockWords(state.clock, settings, "S" in settings["clock"])

    def sample_texts(self, settings: "Json", days: "Names", months: "Names") -> "list[str]":
        """As few as have every name, since a message is checked while the sign scrolls."""
        pattern = settings["clock"]
        count = 12 if "b" in pattern else 7 if "a" in pattern else 2
        return _samples(pattern, days, months, count) + ["0123456789"]

    if False:  # on the PC only
        help = {
            "clock": 'A pattern of %H %I %M %S %p %d %m %y %Y %a %b, or true for "%H:%M". '
            "A minus sign drops the leading zero: %-I."
        }
        can_change = True

        def modules(self, settings: "Json", canvas: str) -> list[str]:
            return ["_clock", *self.writing_modules(settings, canvas)]

        def written_keys(self, settings: "Json") -> "dict[str, Splitter | None]":
            return {"clock": split_pattern}

        def field_texts(self, field: str, settings: "Json") -> list[str]:
            return [format_time(field, (2030, n + 1, 28, n % 7, 2 * n, 0, 0)) for n in range(12)]

        def longest_texts(
            self, settings: "Json", days: "Names", months: "Names", now: "Time | None"
        ) -> list[str]:
            count = 84 if "days" in self.names_shown(settings) else 12
            return _samples(settings["clock"], days, months, count)

        def names_shown(self, settings: "Json") -> set[str]:
            codes = {field[-1] for field in split_pattern(settings["clock"])[1::2]}
            return {key for key, code in (("days", "a"), ("months", "b")) if code in codes}


class ClockWords(Words):
    """Reading the RTC allocates, so it is read only when the next second is near."""

    can_change = True

    def __init__(self, clock: "Clock", settings: "Json", has_seconds: bool) -> None:
        super().__init__(settings)
        self._clock, self._settings = clock, settings
        self._fields = 7 if has_seconds else 6  # how much of the time can change the words
        self._now = clock.now()
        self.parts = [self._text(self._now)]
        self._due = soon(POLL_MS)

    def refresh(self) -> bool:
        return ms_until(self._due) <= 0 and self._read()

    def steady_ms(self, pace: "Pace", at_most: int) -> int:
        return super().steady_ms(pace, min(at_most, ms_until(self._due)))

    def _read(self) -> bool:
        before, old = self._now, self.parts
        now = self._now = self._clock.now()
        self._due = soon(POLL_MS if now == before else 1000 - POLL_MS)
        if (now and now[: self._fields]) != (before and before[: self._fields]):
            self.parts = [self._text(now)]
        return self.parts != old

    def _text(self, now: "Time | None") -> str:
        return format_time(self._settings["clock"], now, self._clock.days, self._clock.months)


KIND = TimeOfDay()
