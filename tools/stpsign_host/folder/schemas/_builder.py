"""Turns a table of rules into a JSON Schema.

A rule is a check and its limits. The method `shape_NAME` gives the schema for the check of that
name. A schema offers the clean spellings, and lets by the loose ones of values, which the PC reads.
"""

import json
import re
import tomllib
from collections.abc import Collection, Iterable, Mapping, Sequence
from functools import cache
from pathlib import Path
from typing import Any

Schema = dict[str, Any]
Rule = tuple[Any, ...]
Rules = Mapping[str, Rule]
Route = tuple[str | int, ...]

_AMOUNT = "[0-9]*[.,]?[0-9]+"
# A sample of each way to write a number as text, and a pattern for all such.
_LOOSE_NUMBERS = {
    "8": f"[+-]?(?![1-9][0-9]{{0,2}}[.,][0-9]{{3}}$){_AMOUNT}",  # but 1,500 has two readings
    "50%": f"{_AMOUNT} *(%|[Pp]er ?cent)",
    "5 s": f"({_AMOUNT} *[DdHhMmNnSsUu\u00b5\u03bc][A-Za-z]*[., ]*(and +)?)+|[0-9]+:[0-9]+:[0-9]+",
    "GP2": "([Gg][Pp]([Ii][Oo])?|[Ii][Oo])[ _]?[0-9]+",
    "1/8": "1/[0-9]+",
}
TIME_OF_DAY = (
    r"([01]?[0-9]|2[0-4])([:.h][0-5][0-9](:[0-5][0-9])?|h)? *([AaPp]\.? ?[Mm]\.?)?"
    "|(12 *)?([Nn]oon|NOON|[Mm]id(day|night)|MID(DAY|NIGHT))"
)


class Builder:
    """Makes the schema of one file. A route is the way to a value, such as ("items", 0, "font")."""

    stem: str
    defaults: Mapping[str, Any] = {}
    other_spellings: Mapping[str, str] = {}  # of keys, and the key that each means

    def __init__(self) -> None:
        self.definitions: dict[str, Schema] = {}

    def file(self) -> Schema:
        raise NotImplementedError

    def tidy(self, document: Any) -> Any:
        """The PC's reader of loose spellings."""
        raise NotImplementedError

    def section(
        self,
        route: Route,
        rules: Rules,
        required: Collection[str] = (),
        descriptions: Mapping[str, str] | None = None,
        defaults: Mapping[str, Any] | None = None,
    ) -> Schema:
        descriptions = self.descriptions(route) if descriptions is None else descriptions
        defaults = self.defaults if defaults is None else defaults
        properties = {
            key: _explained(self.value((*route, key), rule), descriptions.get(key), defaults, key)
            for key, rule in rules.items()
        }
        american = {key.replace("colour", "color"): key for key in rules if "colour" in key}
        for spelling, key in (american | dict(self.other_spellings)).items():
            if key in rules:
                properties[spelling] = properties[key] | {"doNotSuggest": True}
        schema = {"type": "object", "properties": properties, "additionalProperties": False}
        return schema | ({"required": list(required)} if required else {})

    def descriptions(self, route: Route) -> Mapping[str, str]:
        return _all_descriptions().get(".".join([self.stem, *map(str, route)]), {})

    def value(self, route: Route, rule: Rule) -> Schema:
        check, *limits = rule
        shape = getattr(self, "shape_" + check.__name__.lstrip("_"), self.shape_unknown)
        schema: Schema = shape(route, *limits)
        return schema

    def shared(self, name: str, schema: Schema) -> Schema:
        """A reference to it, so that it is written out once."""
        self.definitions[name] = schema
        return {"$ref": f"#/definitions/{name}"}

    def shape_unknown(self, route: Route, *limits: Any) -> Schema:
        """A section if it has a table, and a list if it has a rule. Nothing else is underlined."""
        match limits:
            case (Mapping() as rules, *_):
                return self.section(route, rules)
            case ((check, *_) as rule, int(least), int(most)) if callable(check):
                return listed(self.value((*route, 0), rule), least, most)
        return {}

    def shape_number(self, route: Route, low: float, high: float, *_name: str) -> Schema:
        return self.numeric(route, "number", low, high)

    def shape_whole(self, route: Route, low: int, high: int, *_name: str) -> Schema:
        return self.numeric(route, "integer", low, high)

    def shape_flag(self, _route: Route) -> Schema:
        return {"type": ["boolean", "string"]} | _text_like(
            any_case(["true", "false"]), "true or false"
        )

    def shape_choice(self, _route: Route, options: Sequence[Any], *_name: str) -> Schema:
        return one_of(options, any_case(map(str, options)))

    def numeric(self, route: Route, kind: str, low: float, high: float | None = None) -> Schema:
        schema = {"type": kind, "minimum": low} | ({} if high is None else {"maximum": high})
        samples = [each for each in _LOOSE_NUMBERS if type(self.read(route, each)) in (int, float)]
        if not samples:
            return schema
        pattern = "|".join(_LOOSE_NUMBERS[sample] for sample in samples)
        wanted = ", or ".join(["a number", *(f'a text such as "{each}"' for each in samples[1:])])
        return schema | {"type": [kind, "string"]} | _text_like(pattern, wanted)

    def text(self, route: Route) -> Schema:
        """In some places the PC takes a number that has lost its quotes."""
        return {"type": ["string", "number"] if type(self.read(route, 18)) is str else "string"}

    def read(self, route: Route, sample: object) -> object:
        """What the PC makes of that value there. Asking keeps the schema in step with it."""
        document = sample
        for step in reversed(route):
            document = [document] if isinstance(step, int) else {step: document}
        found = self.tidy(document)
        for step in route:
            found = found[step]
        return found


def either(*schemas: Schema) -> Schema:
    return {"anyOf": [each for schema in schemas for each in schema.get("anyOf", [schema])]}


def or_null(schema: Schema) -> Schema:
    if kinds := schema.get("type"):
        return schema | {"type": [*([kinds] if isinstance(kinds, str) else kinds), "null"]}
    return either(schema, {"type": "null"})


def listed(entry: Schema, least: int = 0, most: int | None = None) -> Schema:
    schema = {"type": "array", "items": entry, "minItems": least}
    return schema if most is None else schema | {"maxItems": most}


def one_of(options: Iterable[Any], loosely: str) -> Schema:
    """An editor offers the options, and lets by all that the pattern matches."""
    options = list(options)
    return either({"enum": options}, text_like(loosely, "one of " + ", ".join(map(str, options))))


def text_like(pattern: str, wanted: str) -> Schema:
    return {"type": "string"} | _text_like(pattern, wanted)


def _text_like(pattern: str, wanted: str) -> Schema:
    # The message is VS Code's own keyword; without it, it shows the pattern.
    return {"pattern": rf"^\s*({pattern})\s*$", "patternErrorMessage": f"Use {wanted}."}


def any_case(words: Iterable[str], between: str = "") -> str:
    """A pattern, since a schema's have no flags. `between` may stand after each character."""
    return "|".join(between.join(map(_in_any_case, word)) for word in words)


def _in_any_case(character: str) -> str:
    if character.isalpha():
        return f"[{character.lower()}{character.upper()}]"
    return re.sub(r"[.+*?^$()\[\]{}|\\]", r"\\\g<0>", character)


def _explained(schema: Schema, text: str | None, defaults: Mapping[str, Any], key: str) -> Schema:
    """Editors show only the description, so it also gives the range and the default."""
    if "$ref" in schema:  # which hides all beside it
        schema = {"allOf": [schema]}
    if not text:
        return schema
    if schema.get("minimum") != schema.get("maximum") and "maximum" in schema:
        text += f" From {schema['minimum']:,} to {schema['maximum']:,}."
    if defaults.get(key) not in (None, (), []):
        text += f" The default is {json.dumps(defaults[key])}."
        schema = schema | {"default": defaults[key]}
    return {"description": text} | schema


@cache
def _all_descriptions() -> dict[str, dict[str, str]]:
    return tomllib.loads(Path(__file__).with_name("descriptions.toml").read_text("utf-8"))
