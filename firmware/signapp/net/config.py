"""What network.json may hold. Pure, so that the host checks the file with the board's rules.

No error repeats a value: a password is easily typed into the wrong place.
"""

from stpsign._app_api import KeyedValueError, by_rule, check_format, check_keys, flag, refuse, whole

if False:  # for types only
    from typing import Any

    from stpsign._app_api import Json, Route, Rules

    Rule = tuple[Any, ...]

NAME = "network.json"
PAGE = "page.html.gz"
TIME_SERVER = "pool.ntp.org"
MAX_GROUPS = 8
WORLDWIDE = "XX"  # the channels that every country allows

_LETTERS = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"
_WORD = _LETTERS + "0123456789_-"


def section(key: "Route", value: object, rules: "Rules") -> "Json":
    """Every key of `rules`, checked. One that is left out has its default, or else None."""
    if not isinstance(value, dict):
        refuse(key, value, "keys and values in { }")
    check_keys(str(key[0]) if key else "the file", value, list(rules), *key)
    return {
        name: _checked(rule, key + (name,), value.get(name, DEFAULTS.get(name)))
        for name, rule in rules.items()
    }


def optional(key: "Route", value: object, rule: "Rule", *unset: object) -> "Any":
    """None for any of the values that mean `unset`."""
    return None if value in unset else by_rule(rule, key, value)


def text(key: "Route", value: object, least: int, most: int, what: str) -> str:
    if not isinstance(value, str) or not least <= len(value.encode()) <= most:
        refuse(key, value, "%s in quotes, of %d to %d bytes" % (what, least, most))
    return value


def word(key: "Route", value: object, *taken: str) -> str:
    if not isinstance(value, str) or not 0 < len(value) <= 32 or value.strip(_WORD):
        refuse(key, value, "up to 32 letters from a to z, digits, - and _")
    if value in taken:
        refuse(key, value, "another, as the groups' topics have this one")
    return value


def words(key: "Route", value: object, most: int) -> "list[str]":
    given = [value] if isinstance(value, str) else value
    if not isinstance(given, list) or len(given) > most:
        refuse(key, value, "a list of up to %d names" % most)
    return sorted({_checked((word,), key + (at,), one) for at, one in enumerate(given)})


def token(key: "Route", value: object, least: int, most: int) -> str:
    is_sized = isinstance(value, str) and least <= len(value) <= most
    if not is_sized or not all(" " < character <= "~" for character in str(value)):
        refuse(key, value, "%d to %d random ASCII characters, with no spaces" % (least, most))
    return str(value)


def country(key: "Route", value: object) -> str:
    if not isinstance(value, str) or len(value) != 2 or value.strip(_LETTERS):
        refuse(key, value, 'two letters, such as "DE"')
    return value.upper()


def host(key: "Route", value: object, others: str = "") -> str:
    name = value.rstrip(".") if isinstance(value, str) else ""
    labels = name.split(".")
    is_valid = len(name) < 254 and all(0 < len(one) < 64 and not one.strip(_WORD) for one in labels)
    if is_valid and labels[-1].isdigit():
        is_valid = len(labels) == 4 and all(one.isdigit() and int(one) < 256 for one in labels)
    if not is_valid:
        refuse(key, value, others + "a host's name or IPv4 address, with no scheme or port")
    return name


def time_server(key: "Route", value: object) -> "str | None":
    if isinstance(value, bool):
        return TIME_SERVER if value else None
    return host(key, value, "true, false or ")


WIFI_RULES: "Rules" = {
    "ssid": (text, 1, 32, "the network's name"),
    "password": (optional, (text, 8, 64, '"" for an open network, or its password'), None, ""),
    "country": (optional, (country,), None, "", False),
}
MQTT_RULES: "Rules" = {
    "host": (host,),
    "port": (whole, 1, 65535),
    "user": (optional, (text, 0, 256, "text"), None),
    "password": (optional, (text, 0, 256, "text"), None),
    "groups": (words, MAX_GROUPS),
    "discovery": (flag,),
}
RULES: "Rules" = {
    "format": (whole, 1, 1),
    "name": (word, "group"),
    "token": (token, 8, 128),
    "wifi": (section, WIFI_RULES),
    "mqtt": (optional, (section, MQTT_RULES), None, False),
    "ntp": (time_server,),
    "ddp": (flag,),
}
# A key is needed unless it is here or `optional`.
DEFAULTS = {"format": 1, "ntp": True, "ddp": False, "port": 1883, "groups": [], "discovery": True}


class Network:
    """`ntp` is a host or None, and `mqtt` a Broker or None."""

    def __init__(self, config: object, name: str = NAME) -> None:
        try:
            if isinstance(config, dict) and type(config.get("format")) is int:
                check_format(config, 1)
            given = _checked((section, RULES), (), config)
            self.mqtt = Broker(given["mqtt"]) if given["mqtt"] else None
        except KeyedValueError as error:
            raise error.within(name)
        self.name: str = given["name"]
        self.token: str = given["token"]
        self.ssid: str = given["wifi"]["ssid"]
        self.password: str = given["wifi"]["password"] or ""
        self.country: str = given["wifi"]["country"] or WORLDWIDE
        self.ntp: "str | None" = given["ntp"]
        self.ddp: bool = given["ddp"]


class Broker:
    def __init__(self, config: object) -> None:
        given = _checked((section, MQTT_RULES), ("mqtt",), config)
        self.host: str = given["host"]
        self.port: int = given["port"]
        self.user: str = given["user"] or ""
        self.password: str = given["password"] or ""
        self.groups: "list[str]" = given["groups"]
        self.discovery: bool = given["discovery"]
        if self.password and not self.user:
            fix = "use the name that goes with the password"
            raise KeyedValueError("mqtt user is missing", fix, ("mqtt", "user"))


def _checked(rule: "Rule", key: "Route", value: object) -> "Any":
    """Of a check's error only the fix is kept, since the rest quotes the value."""
    try:
        return by_rule(rule, key, value)
    except KeyedValueError as error:
        if error.key != key:  # from further in, so it has been through here
            raise
        fix = error.fix
    name = " ".join([part for part in key if isinstance(part, str)]) or "the file"
    problem = " is missing" if value in (None, "") else " is not valid"
    raise KeyedValueError(name + problem, fix, key)
