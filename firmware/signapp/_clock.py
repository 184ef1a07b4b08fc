"""The local time of day, if the board knows it."""

import machine

if False:  # for types only
    from stpsign._app_api import Clock

# After a power cut an RP2 starts in 2021 and an ESP32 in 2000.
_FIRST_REAL_YEAR = 2024


def now(zoned: "Clock | None") -> "tuple[int, ...] | None":
    """Year, month, day, hour and minute; None until something sets the clock.

    A sign with no time zone has no need to load a Clock.
    """
    time = zoned.now() if zoned else machine.RTC().datetime()
    return time[:3] + time[4:6] if time and time[0] >= _FIRST_REAL_YEAR else None
