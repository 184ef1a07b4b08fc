"""What settings.json may hold. Pure, so that the host checks the file with the board's rules."""

from stpsign._app_api import (
    KeyedValueError,
    by_rule,
    check_format,
    check_keys,
    flag,
    load_json,
    names_by_gpio,
    number,
    refuse,
    section,
    whole,
)

from . import _files

if False:  # for types only
    from collections.abc import Callable, Sequence

    from stpsign import Pins
    from stpsign._app_api import Json, Rules

NAME = "settings.json"
_FORMAT = 1
_MAX_MINUTES = 7200  # asyncio cannot sleep for more than six days


# These two have no methods, so they stay usable once this module has left RAM.
class Sensor:
    """`dark` and `bright` are readings, as shares of the ADC's range, in either order."""

    pin: int
    dark: float
    bright: float
    minimum: float


class Settings:
    brightness: float
    schedule: "Sequence[tuple[int, float]]"  # (minute of the day, brightness), in order
    sensor: "Sensor | None"
    self_test: bool
    self_test_minutes: int
    watchdog: bool
    timezone: "str | None"
    days: "Sequence[str] | None"
    months: "Sequence[str] | None"
    is_localised: bool  # one of those three is given
    ds3231: "tuple[int, int] | None"  # SDA and SCL
    program: "str | None"


def load(folder: str, pins: "Pins", on_error: "Callable[[str], object]") -> Settings:
    path = folder + "/" + NAME
    try:
        return checked(load_json(path) if _files.exists(path) else {}, pins, path)
    except (ValueError, OSError, MemoryError) as error:
        on_error("%s; using the default settings" % error)
        return checked({}, pins)


def checked(config: object, pins: "Pins", name: str = NAME) -> Settings:
    """`pins` are the sign's, which no setting may take."""
    given = section(name, config)
    check_format(given, _FORMAT, name)
    check_keys(name, given, list(RULES))
    settings = Settings()
    try:
        for key, rule in RULES.items():
            value = by_rule(rule, key, given[key]) if key in given else DEFAULTS.get(key)
            setattr(settings, key, value)
        _check_pins_are_free(settings, pins)
    except KeyedValueError as error:
        raise error.within(name)
    settings.is_localised = bool(settings.timezone or settings.days or settings.months)
    return settings


def _check_pins_are_free(settings: Settings, pins: "Pins") -> None:
    wanted = [(("sensor", "pin"), settings.sensor.pin, "the sensor")] if settings.sensor else []
    for name, gpio in zip(("sda", "scl"), settings.ds3231 or ()):
        wanted.append((("ds3231", name), gpio, name))
    owners = names_by_gpio(pins)
    for key, gpio, owner in wanted:
        if gpio in owners:
            refuse(key, gpio, "a GPIO of its own; %s has it" % owners[gpio])
        owners[gpio] = owner


def _section(name: str, value: object, rules: "Rules") -> "Json":
    """A key that has no default is needed."""
    given = section(name, value, name)
    check_keys(name, given, list(rules), name)
    return {
        key: by_rule(rule, (name, key), given.get(key, DEFAULTS.get(key)))
        for key, rule in rules.items()
    }


def _sensor(key: str, value: object, rules: "Rules") -> Sensor:
    sensor = Sensor()
    for name, figure in _section(key, value, rules).items():
        setattr(sensor, name, figure)
    if abs(sensor.bright - sensor.dark) < 0.01:
        refuse((key, "bright"), sensor.bright, "a reading at least 0.01 away from dark")
    return sensor


def _i2c_pins(key: str, value: object, rules: "Rules") -> "tuple[int, int]":
    gpios = _section(key, value, rules)
    return gpios["sda"], gpios["scl"]


def _schedule(
    name: str, value: object, level: "tuple[object, ...]", most: int
) -> "list[tuple[int, float]]":
    times = section(name, value, name)
    if len(times) > most:
        raise KeyedValueError("schedule has %d times" % len(times), "the limit is %d" % most, name)
    levels: "dict[int, float]" = {}
    for time, given in times.items():
        key = (name, time)
        hour, minute = time[:-3], time[-2:]
        is_time = (
            len(time) in (4, 5) and time[-3] == ":" and not (hour + minute).strip("0123456789")
        )
        if not is_time or int(hour) > 23 or int(minute) > 59:
            refuse(key, time, "'00:00' to '23:59'", "a time in schedule")
        start = 60 * int(hour) + int(minute)
        if start in levels:
            problem = "schedule has %s:%s twice" % (int(hour), minute)
            raise KeyedValueError(problem, "remove one", key)
        levels[start] = by_rule(level + ("the brightness at " + time,), key, given)
    return sorted(levels.items())


def _time_zone(_key: str, rule: "str | None") -> "str | None":
    if rule is not None:
        from stpsign._app_api import Zone

        Zone(rule)
    return rule


def _names(key: str, names: "Sequence[str] | None", count: int) -> "Sequence[str] | None":
    if names is not None:
        from stpsign._app_api import check_names

        check_names(key, names, count)
    return names


def _python_file(key: str, name: object) -> object:
    if name is not None and not (isinstance(name, str) and name.endswith(".py")):
        refuse(key, name, 'the name of a file in the folder, such as "mine.py"')
    return name


_SHARE = (number, 0, 1)
_GPIO = (whole, 0, 48)
RULES: "Rules" = {
    "format": (whole, 1, _FORMAT),
    "brightness": _SHARE,
    "schedule": (_schedule, _SHARE, 96),
    "sensor": (_sensor, {"pin": _GPIO, "dark": _SHARE, "bright": _SHARE, "minimum": _SHARE}),
    "self_test": (flag,),
    "self_test_minutes": (whole, 0, _MAX_MINUTES),
    "watchdog": (flag,),
    "timezone": (_time_zone,),
    "days": (_names, 7),
    "months": (_names, 12),
    "ds3231": (_i2c_pins, {"sda": _GPIO, "scl": _GPIO}),
    "program": (_python_file,),
}
DEFAULTS = {
    "brightness": 1,
    "schedule": (),
    "dark": 0,
    "bright": 1,
    "minimum": 0.05,
    "self_test": True,
    "self_test_minutes": 60,
    "watchdog": False,
}
