"""A settings file as people type it, rewritten as the board expects it."""

from typing import Any

from stpsign_host.convert import composed, quantities
from stpsign_host.convert.spellings import each, pin, plain, spelt, with_tidy_keys

_FREE_TEXT = ("timezone", "program", "name", "token", "ssid", "password", "user", "host")
_SHARES = ("brightness", "dark", "bright", "minimum")
_PINS = ("pin", "sda", "scl")


def tidy_settings(key: str, value: Any, *route: str) -> Any:
    if isinstance(value, dict):
        tidy = with_tidy_keys(key, value, route=route)
        if route == ("schedule",):
            return _schedule(tidy)
        return {name: tidy_settings(name, item, *route, name) for name, item in tidy.items()}
    if key in _FREE_TEXT:
        return value
    if isinstance(value, list):  # of names
        return each(lambda name: composed(name) if isinstance(name, str) else name, value)
    with spelt(key, value, route):
        if unit := quantities.unit_of(key):
            return quantities.duration(value, unit)
        if key in _SHARES:
            return quantities.share(value)
    return pin(value) if key in _PINS else plain(value)


def _schedule(levels: dict[str, Any]) -> dict[str, Any]:
    times = {}
    for time, level in levels.items():
        with spelt("a time in schedule", time, ("schedule", time)):
            times[time] = quantities.time_of_day(time)
        with spelt(f"the brightness at {time}", level, ("schedule", time)):
            levels[time] = quantities.share(level)
    return with_tidy_keys("schedule", levels, times, ("schedule",))
