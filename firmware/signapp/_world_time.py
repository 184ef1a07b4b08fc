"""Times from outside the sign, which are in UTC or ISO 8601, against its own clock."""

import re

import machine

from stpsign._app_api import from_seconds, refuse, to_seconds, whole

if False:  # for types only
    from stpsign._app_api import Clock

_YEAR_2100 = 2398377600
_QUARTER_HOUR = 900
_WIDEST_OFFSET = 14 * 3600
_ISO = r"(\d+)-(\d\d)-(\d\d)[Tt ](\d\d):(\d\d)(:(\d\d)(\.\d+)?)?([Zz]|([-+])(\d\d):?([0-5]\d)?)?$"


class WorldTime:
    """A clock with a zone holds UTC. One without holds local time, and `set` learns the offset."""

    def __init__(self, clock: "Clock") -> None:
        self.clock = clock
        self._offset = 0 if clock.zone else None

    def set(self, utc: int, rule: "str | None") -> None:
        whole("time", utc, 0, _YEAR_2100 - 1)
        offset, now = 0, self.clock.seconds()
        if self.clock.zone:
            pass
        elif rule is not None:
            from stpsign._app_api import Zone

            offset = Zone(rule).offset(utc)
        elif now is not None and abs(now - utc) < _WIDEST_OFFSET + _QUARTER_HOUR // 2:
            # A PC gave it local time. Zones differ by quarters of an hour, so the rest is drift.
            offset = (now - utc + _QUARTER_HOUR // 2) // _QUARTER_HOUR * _QUARTER_HOUR
        self._offset = offset
        machine.RTC().datetime(from_seconds(utc + offset) + (0,))

    def time_in(self, seconds: int) -> str:
        """So many seconds from now, for `parse_time`; empty while the clock is not set."""
        now = self.clock.seconds()
        if now is None:
            return ""
        # In UTC if the clock is, since a local hour comes twice in autumn.
        end = from_seconds(now + seconds)
        return "%04d-%02d-%02dT%02d:%02d:%02d" % (end[:3] + end[4:]) + "Z" * bool(self.clock.zone)

    def seconds_until(self, fields: "tuple[int, ...]", offset: "int | None") -> "int | None":
        """To what `parse_time` gave; None while the sign cannot tell."""
        now = self.clock.seconds()
        if now is None:
            return None
        if offset is None:
            return self.clock.seconds_at(*fields) - now
        if self._offset is None:
            return None
        return to_seconds(*fields) - offset + self._offset - now


def parse_time(key: str, text: str) -> "tuple[tuple[int, ...], int | None]":
    """Year to second, and how far they are ahead of UTC: None for the sign's local time."""
    match = re.match(_ISO, text) if len(text) < 40 else None
    if match:
        fields = tuple(int(match.group(index) or 0) for index in (1, 2, 3, 4, 5, 7))
        if 1970 <= fields[0] <= 9999:
            real = from_seconds(to_seconds(*fields))
            if real[:3] + real[4:] == fields:
                offset = 3600 * int(match.group(11) or 0) + 60 * int(match.group(12) or 0)
                sign = -1 if match.group(10) == "-" else 1
                if offset < 86400:
                    return fields, sign * offset if match.group(9) else None
    refuse(key, text[:40], 'seconds, or a time such as "2027-01-31T18:00:00Z"')
