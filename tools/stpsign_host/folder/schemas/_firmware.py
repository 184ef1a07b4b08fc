"""The schemas of settings.json and network.json, whose rules are the firmware's."""

from typing import Any

from stpsign_host import shim
from stpsign_host.folder._tidy_settings import tidy_settings
from stpsign_host.folder.network import OTHER_SPELLINGS, tidy_network
from stpsign_host.folder.schemas._builder import (
    TIME_OF_DAY,
    Builder,
    Route,
    Rule,
    Rules,
    Schema,
    any_case,
    either,
    listed,
    or_null,
    text_like,
)

_LONGEST_NAME = 24  # of a day or a month
_WORD = "[A-Za-z0-9_-]"


class _FirmwareBuilder(Builder):
    def shape_section(self, route: Route, rules: Rules) -> Schema:
        required = [
            key
            for key, rule in rules.items()
            if key not in self.defaults and rule[0].__name__ != "optional"
        ]
        return self.section(route, rules, required)


class SettingsBuilder(_FirmwareBuilder):
    stem = "settings"
    shape_sensor = shape_i2c_pins = _FirmwareBuilder.shape_section

    def file(self) -> Schema:
        shim.install()
        from signapp._settings import DEFAULTS, RULES

        self.defaults = DEFAULTS
        return self.section((), RULES)

    def tidy(self, document: Any) -> Any:
        return tidy_settings("the file", document)

    def shape_schedule(self, route: Route, level: Rule, most: int) -> Schema:
        return {
            "type": "object",
            "propertyNames": text_like(TIME_OF_DAY, 'a time such as "07:30"'),
            "additionalProperties": self.value((*route, "07:30"), level),
            "maxProperties": most,
        }

    def shape_time_zone(self, _route: Route) -> Schema:
        return or_null({"type": "string", "examples": ["Europe/Berlin", "UTC"]})

    def shape_names(self, _route: Route, count: int) -> Schema:
        name = {"type": "string", "minLength": 1, "maxLength": _LONGEST_NAME}
        return or_null(listed(name, count, count))

    def shape_python_file(self, _route: Route) -> Schema:
        return or_null(text_like(r".+\.[Pp][Yy]", 'a file such as "mine.py"'))


class NetworkBuilder(_FirmwareBuilder):
    stem = "network"
    other_spellings = OTHER_SPELLINGS

    def file(self) -> Schema:
        shim.install()
        from signapp.net.config import DEFAULTS, RULES

        self.defaults = DEFAULTS
        return self.shape_section((), RULES)

    def tidy(self, document: Any) -> Any:
        return tidy_network(document)

    def shape_optional(self, route: Route, rule: Rule, *unset: object) -> Schema:
        schema = either(self.value(route, rule), {"enum": list(unset)})
        if False in unset and self.read(route, "False") is False:
            return either(
                schema, text_like(any_case(["false"]), "keys and values in { }, or false")
            )
        return schema

    def shape_text(self, _route: Route, least: int, most: int, _what: str) -> Schema:
        return _or_digits({"minLength": least, "maxLength": most})

    def shape_word(self, _route: Route, *taken: str) -> Schema:
        word = _made_of(_WORD, 1, 32, "letters from a to z, digits, - and _")
        return _or_digits(word | ({"not": {"enum": list(taken)}} if taken else {}))

    def shape_words(self, route: Route, most: int) -> Schema:
        return either(listed(self.shape_word(route), 0, most), self.shape_word(route))

    def shape_token(self, _route: Route, least: int, most: int) -> Schema:
        return _or_digits(_made_of("[!-~]", least, most, "ASCII characters, with no spaces"))

    def shape_country(self, _route: Route) -> Schema:
        return text_like("([A-Za-z]{2})?", 'two letters, such as "DE"')

    def shape_host(self, _route: Route) -> Schema:
        label = _WORD + "{1,63}"
        wanted = "a host's name or IPv4 address, with no scheme or port"
        return text_like(rf"{label}(\.{label})*\.*", wanted)

    def shape_time_server(self, route: Route) -> Schema:
        return self.shape_host(route) | {"type": ["boolean", "string"]}


def _made_of(characters: str, least: int, most: int, wanted: str) -> Schema:
    exact = {"pattern": f"^{characters}*$", "minLength": least, "maxLength": most}
    return text_like(characters, wanted) | exact


def _or_digits(text: Schema) -> Schema:
    """The PC takes a password of digits that has lost its quotes."""
    return text | {"type": ["string", "integer"]}
