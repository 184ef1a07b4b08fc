"""Checks that every parsed JSON file shares: its sections, its version and its keys."""

from .._errors import KeyedValueError, whole

if False:  # for types only
    from collections.abc import Sequence
    from typing import Any

    from .._errors import Key

    # An object as parsed: its values are unknown until they are checked.
    Json = dict[str, Any]
    # A check and its limits, such as (number, 0, 1). The check returns the value as it is used.
    Rule = tuple[Any, ...]
    # What a file, or a section of one, may hold. The PC makes its JSON Schema from the same table.
    Rules = dict[str, Rule]


def by_rule(rule: "Rule", key: "Key", value: object) -> "Any":
    return rule[0](key, value, *rule[1:])


def section(name: str, value: object, *route: str) -> "Json":
    if not isinstance(value, dict):
        raise KeyedValueError("%s is %r" % (name, value), "use keys and values in { }", route)
    return value


def check_format(config: "Json", newest: int, name: str = "") -> None:
    version = whole("format", config.get("format", 1), 1, 0xFFFFFF, name and name + ": format")
    if version > newest:
        owner = name + " has" if name else "this is"
        problem = "%s format %d, and this stpsign reads up to %d" % (owner, version, newest)
        raise KeyedValueError(problem, "upgrade stpsign", "format")


def check_keys(name: str, config: "Json", keys: "Sequence[str]", *route: "str | int") -> None:
    for key in config:
        # Only a file's top level has a format. There an editor looks for the file's schema.
        if key not in keys and not (key == "$schema" and "format" in keys):
            from .spelling import suggest

            problem = "%s has an unknown key %r" % (name, key)
            raise KeyedValueError(problem, suggest(str(key), keys), route + (key,), "unknown")
