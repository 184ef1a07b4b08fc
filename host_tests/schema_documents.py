"""Documents made from a JSON Schema: random ones that it allows, and ones at its limits."""

import copy
import functools
import re

# Texts for wherever a schema's pattern takes them: clean, loosely spelt, and slightly wrong.
TEXTS = [
    *("8", " 12 ", "3,3", "1,500", "50%", "300 %", "5 s", "1h 30m", "0:01:30", "1:30", "2 µs"),
    *("5 parsecs", "GP6", "gpio 7", "1/8", "True", "FALSE", "Left", "center", "LOW", "Linear"),
    *("Raspberry Pi Pico W", "ESP32-S3", "pico3", "HUB75 64x32", "P10", "so24", "GRB", "rb"),
    *("stp16dp05mtr", "SN74HC595N", "STV7610A/WAF", "ICN2053", "gfabedc.", "aa", "Hi", "", "é"),
    *("tomato", "Light Blue", "#F00", "#ff000080", "rgb(255 0 0)", "hsl(0, 100%)", "redd"),
    *("%H:%M", "%Q", "{bus} min", "{", "17:30", "7am", "noon", "24:00", "7", "2030-01-01 00:00"),
    *("mon-fri", "12-24..01-06", "logo.png", "built-in", "Europe/Berlin", "Mars", "mine.py"),
    *("door", "group", "a long password", "0123456789abcdef", "DE", "hub.local", "10.0.0.300"),
]
OTHERS = [None, True, False, 0, 1, -1, 2.5, 12345678, [], [1], [1, 2], ["a"], [[]], {}, {"a": 1}]


def choices(schema, root):
    """The plain schemas that it offers."""
    if "$ref" in schema:
        return choices(root["definitions"][schema["$ref"].rpartition("/")[2]], root)
    if "properties" not in schema and (inner := schema.get("anyOf") or schema.get("allOf")):
        return [choice for each in inner for choice in choices(each, root)]
    return [schema]


def keys(schema, root, route=()):
    """The route and the schema of every key, at any depth."""
    for choice in choices(schema, root):
        for key, inner in choice.get("properties", {}).items():
            yield (*route, key), inner
            yield from keys(inner, root, (*route, key))
        if isinstance(choice.get("items"), dict):
            yield from keys(choice["items"], root, (*route, 0))


def generated(schema, root, rng):
    schema = rng.choice([choice for choice in choices(schema, root) if _texts(choice)])
    if options := schema.get("enum") or [schema[key] for key in schema.keys() & {"const"}]:
        return rng.choice(options)
    kinds = _kinds(schema)
    kind = kinds[0] if kinds and rng.random() < 0.7 else rng.choice(kinds or ["null"])
    if kind == "object" and "propertyNames" in schema:
        names = rng.sample(_texts(schema["propertyNames"]), 2)
        return {name: generated(schema["additionalProperties"], root, rng) for name in names}
    if kind == "object":
        properties = schema["properties"]
        more = rng.sample(sorted(properties), min(rng.randint(0, 2), len(properties)))
        names = [*schema.get("required", ()), *more]
        return {name: generated(properties[name], root, rng) for name in names}
    if kind == "array":
        least = schema["minItems"]
        count = rng.randint(least, min(schema.get("maxItems", 99), least + 2))
        return [generated(entry, root, rng) for entry in _entries(schema, count)]
    if kind in ("integer", "number"):
        low = schema.get("minimum", 0)
        high = schema.get("maximum", low + 20)
        return rng.choice([low, high, min(high, int(low) + rng.randint(1, 16))])
    if kind == "string":
        return rng.choice(_texts(schema))
    return rng.random() < 0.5 if kind == "boolean" else None


def edges(schema, root, good):
    """Each option, and a value on each side of each limit. Lists repeat an entry of `good`."""
    entry = good[0] if isinstance(good, list) and good else good
    for choice in choices(schema, root):
        yield from choice.get("enum", ())
        step = 1 if "integer" in _kinds(choice) else 0.01
        for limit, beyond in (("minimum", -step), ("maximum", step)):
            if limit in choice:
                yield from (choice[limit], choice[limit] + beyond)
        for limit, beyond in (("min", -1), ("max", 1)):
            for unit, one in (("Length", "a"), ("Items", [entry])):
                if count := choice.get(limit + unit):
                    yield from (one * count, one * (count + beyond))
        if isinstance(choice.get("items"), dict):
            for edge in edges(choice["items"], root, entry):
                yield [edge] * max(1, choice["minItems"])


def routes(document, route=()):
    """To every value in it."""
    if isinstance(document, dict | list):
        for step in document if isinstance(document, dict) else range(len(document)):
            yield (*route, step)
            yield from routes(document[step], (*route, step))


def at(document, route):
    return functools.reduce(lambda inner, step: inner[step], route, document)


def with_value(document, route, value):
    document = copy.deepcopy(document)
    at(document, route[:-1])[route[-1]] = value
    return document


def mutated(document, rng):
    """With one value changed or removed, or one key misspelt."""
    document = copy.deepcopy(document)
    *outer, last = rng.choice(list(routes(document)))
    parent, action = at(document, outer), rng.random()
    value = parent.pop(last)
    if action < 0.15 and isinstance(parent, dict):
        parent[last + "s"] = value
    elif action > 0.3:
        new = rng.choice(rng.choice([TEXTS, OTHERS]))
        parent.update({last: new}) if isinstance(parent, dict) else parent.insert(last, new)
    return document


def _kinds(schema):
    kinds = schema.get("type", [])
    return [kinds] if isinstance(kinds, str) else kinds


def _entries(schema, count):
    entries = schema["items"] if isinstance(schema["items"], list) else [schema["items"]]
    return (entries + entries[-1:] * count)[: max(0, count)]


def _texts(schema):
    return _matching(schema.get("pattern", ""), schema.get("minLength", 0))


@functools.cache
def _matching(pattern, shortest):
    return [text for text in TEXTS if len(text) >= shortest and re.search(pattern, text)]
