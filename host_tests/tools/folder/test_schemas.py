"""The schemas against the checks that the commands run, judged by the jsonschema package."""

import collections
import functools
import json
import random
import re

import pytest
from jsonschema import Draft7Validator
from PIL import Image

import schema_documents as documents
from sample_content import bdf
from stpsign._errors import number
from stpsign._plan import host
from stpsign_host.bundle import read_settings
from stpsign_host.convert import Target, convert_show, tidy_show
from stpsign_host.convert.kinds import KINDS
from stpsign_host.folder import load_folder, schemas
from stpsign_host.folder._document import Document
from stpsign_host.folder._loader import load_sign
from stpsign_host.folder._tidy_settings import tidy_settings
from stpsign_host.folder._tidy_sign import tidy_sign
from stpsign_host.folder.network import read_network, tidy_network
from stpsign_host.resources import BOARDS

SIGN = {"board": "pico", "chip": "STP16DP05", "width": 32, "height": 8}
CHIP = {"name": "Mine", "outputs": 8, "pulse_ns": 25, "period_ns": 100, "enable_ns": 500}
WHEN = {"days": "mon", "dates": "12-24", "from": "07:00", "to": "08:00"}
FILLS = {"colour": {"gradient": "ice"}, "background": {"effect": "rain"}}
NETWORK = {"name": "a", "token": "12345678", "wifi": {"ssid": "a"}}
# Between them, these and the examples have a place for every key.
SEEDS = {
    "sign.json": [
        SIGN | {"scan": 8, "dead_time_ns": 0, "rext": 1000, "pins": {}, "layout": {}},
        SIGN | {"chip": "STP24DP05", "pins": {"oe": [5, 6, 7]}},
        SIGN | {"chip": "STV7610A", "pins": {}},
        SIGN | {"colours": "rgb"},
        {"board": "pico", "chip": "STP16DP05", "digits": 2},
        {"board": "pico", "module": {"width": 8, "height": 8, "chip": CHIP, "layout": {}}},
        {"board": "pico", "module": {"width": 1, "height": 1, "layout": {"map": [[[0, 0]]]}}},
        {"board": "pico", "module": {"width": 8, "height": 6, "lanes": 3}},
        {"board": "pico", "module": {"width": 8, "height": 6, "lanes": 3, "colours": "rgb"}},
    ],
    "show.json": [
        {"defaults": {"when": WHEN, "pattern": "%S"}, "items": [{"image": "logo.png"}]},
        {"defaults": {"font": "built-in"}, "items": [{"clock": True}, {"number": 1}]},
        {"items": [{"text": [{"text": "a"}]}, {"template": [{"text": "{a}"}]}]},
        {"defaults": FILLS, "items": [{"effect": "fire", "palette": ["red"]}]},
        {"items": [FILLS | {"text": "a"}]},
    ],
    "settings.json": [{}],
    "network.json": [
        NETWORK | {"mqtt": {"host": "a"}},
        NETWORK | {"mqtt": {"host": "a", "user": "a"}},
    ],
}

# The rules that the schemas leave to the checker, by name, and how its refusal reads.
LOOSE = {
    "a loose spelling has two readings": "has two readings",
    "the unit of a duration": r"(seconds|_minutes|_ns) is '.*[0-9]",
    "two spellings of one key": "are the same key|is repeated|schedule has .* twice",
}
BEYOND_A_SCHEMA = {
    "sign.json": LOOSE
    | {
        "the chip has only some options, pins and packages": "has no option|pins has an unknown key"
        "|package (is|has)|no R_EXT table|one-colour chip|chip is 'unknown'|white_balance sets",
        "the chip narrows a range": "(clock_hz|vdd|rext|budget_ma|each of unused_outputs) is [0-9]"
        "|one for each colour|the number of .* pins is|a multiple of 8",
        "an order code is real": "chip is '",
        "one key needs or excludes another": "needs (colours|the current)|or digits and segments"
        "|already places every LED|a module's (scan pattern|rows)|a module is a matrix"
        "|is for bought modules",
        "pins are distinct, and as many as lanes and rows need": r"pin \w+ is \[|pins has no"
        "|default for|a GPIO of its own|for more than 16 rows",
        "sizes fit one another": "(chips|chip count) is [0-9]|times (scan|height)|divides"
        "|multiple of the module"
        r"|(each side of panel|zigzag|[xy] in map) is -?[0-9]|cannot be shared|map must hold one"
        "|leaves some outputs",
        "an output or a pixel is used once": "twice|segments is",
    },
    "show.json": LOOSE
    | {
        "a file exists, and is of its kind": " is not in |is not a (font|picture|file)",
        "the font has sizes, and fits": "size is for|pixels high and the",
        "the grammar of a pattern or template": "(clock|pattern) has no %|a brace|a value's name",
        "the grammar of dates and times": "(countdown|from|to|days|dates) is ",
        "the inside of a CSS function": r"not '(rgb|hsl|hwb)a?\(",
        "two values differ": "are the same: |the same from and to",
        "a range runs upwards": "make max the higher",
        "zones lie on the sign, and apart": "overlaps zone|within the sign's",
        "spans together are short enough": r"(text|template) has \d+ characters",
    },
    "settings.json": LOOSE
    | {
        "a GPIO suits the board, and is free": "an ADC pin|a GPIO of its own|an output of the",
        "dark and bright differ": "away from dark",
        "a time is on the clock": "a time in schedule is",
        "a time zone or a program exists": "timezone is '| is not in ",
    },
    "network.json": LOOSE
    | {
        "a password needs a user": "mqtt user is missing",
        "lengths are in bytes": r"is not valid: .* \d+ bytes",
        "the parts of an address": "is not valid: .*IPv4 address",
    },
}
# What an editor underlines although the checker lets it by, as "route = value".
HARMLESS = {
    "$schema is not a text": r"^\$schema = ",
    "0 and false are alike in Python": r"(mqtt|country) = 0$|rotate = false$",
    "anything empty leaves cascade_ns out": r'cascade_ns = (0|false|""|\[\]|\{\})$',
    "a module is its own panel, whatever it says": "^module/layout/panel",
    "a static sign does not read its dead time": "^dead_time_ns = ",
    "anything can name a chip": "chip/name = ",
}


@functools.cache
def validator(name):
    return Draft7Validator(schemas.schema_of(name))


def examples(name):
    found = [json.loads(path.read_bytes()) for path in sorted(BOARDS.glob(f"*/{name}"))]
    names = {"items": "show", "wifi": "network", "chip": "sign", "module": "sign"}
    for page in [BOARDS.parent / "README.md", *sorted(BOARDS.parent.glob("docs/*.md"))]:
        for text in re.findall(r"^```json\n(.*?)^```", page.read_text("utf-8"), re.M | re.S):
            example = json.loads(text)
            if name == next((names[key] for key in names if key in example), "settings") + ".json":
                found.append(example)
    return found


class Checker:
    def __init__(self, folder):
        self.folder = folder
        (folder / "sign.json").write_text(json.dumps(SIGN))
        (folder / "mine.py").write_text("async def main(app):\n    pass\n")
        (folder / "fonts").mkdir()
        (folder / "fonts/9x15B.bdf").write_bytes(bdf())
        Image.new("RGB", (2, 2), "red").save(folder / "logo.png")
        self.loaded = load_folder(folder)

    def refusal(self, name, document):
        path = self.folder / name
        path.write_text(json.dumps(document))
        try:
            if name == "sign.json":
                load_sign(path)
            elif name == "show.json":
                convert_show(Document(path).value, self.folder, Target(128, 32, "colour"))
            elif name == "settings.json":
                read_settings(self.loaded)
            else:
                read_network(self.folder)
        except ValueError as error:
            return str(error)
        return None


@pytest.fixture
def checker(tmp_path):
    return Checker(tmp_path)


def tidied(name, document):
    tidy = {
        "sign.json": tidy_sign,
        "show.json": functools.partial(tidy_show, ""),
        "settings.json": functools.partial(tidy_settings, ""),
        "network.json": tidy_network,
    }
    try:
        return tidy[name]({key: document[key] for key in document if key != "$schema"})
    except ValueError:
        return document


def faults_in(error):
    yield "/".join(map(str, error.absolute_path)) + " = " + json.dumps(error.instance)
    for inner in error.context:
        yield from faults_in(inner)


def verdict(checker, name, document):
    """Where they agree, "good" or "bad"; else the name of a known difference, or a complaint."""
    refusal, errors = checker.refusal(name, document), list(validator(name).iter_errors(document))
    if refusal and errors:
        return "bad"
    if refusal:
        if not validator(name).is_valid(tidied(name, document)):
            return "the value that a loose spelling stands for"
        known = [rule for rule, words in BEYOND_A_SCHEMA[name].items() if re.search(words, refusal)]
        return known[0] if known else f"! only the checker refuses {document}: {refusal}"
    for error in errors:
        faults = "\n".join(faults_in(error))
        if not any(re.search(words, faults, re.M) for words in HARMLESS.values()):
            return f"! only the schema refuses {error.json_path} of {document}"
    return "harmless" if errors else "good"


def good_documents(checker, name):
    """The quickest to check come first. Sans takes too long to convert."""
    found = [each for each in SEEDS[name] + examples(name) if "sans" not in str(each)]
    return sorted(
        (each for each in found if not checker.refusal(name, each)), key=lambda each: len(str(each))
    )


def assert_agreement(verdicts):
    counts = collections.Counter(verdicts)
    complaints = [complaint for complaint in counts if complaint.startswith("!")]
    assert not complaints, "\n".join(complaints)
    assert min(counts["good"], counts["bad"]) > counts.total() / 20, counts


@pytest.mark.parametrize("name", schemas.NAMES)
def test_every_key_is_described(name):
    schema = validator(name).schema
    Draft7Validator.check_schema(schema)
    assert not [route for route, key in documents.keys(schema, schema) if "description" not in key]


@pytest.mark.parametrize("name", schemas.NAMES)
def test_no_example_is_underlined(name):
    assert examples(name)
    for example in examples(name):
        validator(name).validate(example)


@pytest.mark.parametrize("name", schemas.NAMES)
@pytest.mark.parametrize("others", [1, pytest.param(12, marks=pytest.mark.slow)])
def test_each_key_at_its_limits(checker, name, others):
    schema, rng = validator(name).schema, random.Random(name)
    bases = good_documents(checker, name)
    places = [(base, route) for base in bases for route in [(), *documents.routes(base)]]
    verdicts, seen = [], set()
    for route, key in documents.keys(schema, schema):
        if (identity := (route[-1], json.dumps(key))) in seen:
            continue
        seen.add(identity)
        base, place = place_for(checker, name, places, route, key, rng)
        values = list(documents.edges(key, schema, documents.at(base, place)))
        values += rng.sample(documents.TEXTS, others) + rng.sample(documents.OTHERS, others)
        verdicts += [verdict(checker, name, documents.with_value(base, place, v)) for v in values]
    assert_agreement(verdicts)


def place_for(checker, name, places, route, key, rng):
    """A good document with that key in it: so the schema has none that the checker lacks."""
    schema = validator(name).schema
    alike = [
        (base, (*outer, route[-1]))
        for base, outer in places
        if tuple(0 if type(step) is int else step for step in outer) == route[:-1]
        and isinstance(documents.at(base, outer), dict)
    ]
    for base, place in alike:
        if place[-1] in documents.at(base, place[:-1]):
            return base, place
    values = [documents.generated(key, schema, rng) for _ in range(8)]
    for base, place in alike:
        if validator(name).is_valid(documents.with_value(base, place, values[0])):
            for trial in (documents.with_value(base, place, value) for value in values):
                if not checker.refusal(name, trial):
                    return trial, place
    pytest.fail(f"the checker takes {route} nowhere: add a place for it to SEEDS")


@pytest.mark.parametrize("name", schemas.NAMES)
@pytest.mark.parametrize("count", [40, pytest.param(600, marks=pytest.mark.slow)])
def test_generated_and_mutated_documents(checker, name, count):
    schema, rng = validator(name).schema, random.Random(name)
    bases = good_documents(checker, name)
    verdicts = []
    for _ in range(count):
        # Few random signs have a board, a chip and a size.
        made = (SIGN if name == "sign.json" else {}) | documents.generated(schema, schema, rng)
        for document in made, documents.mutated(rng.choice([*bases, made]) or {"format": 1}, rng):
            verdicts.append(verdict(checker, name, document))
    assert_agreement(verdicts)


def test_a_new_key_and_a_new_kind_reach_the_schema(monkeypatch):
    class Gauge(type(KINDS["text"])):
        rules = {"gauge": (lambda key, name: name,), "top": (number, 1, 9)}  # noqa: RUF012
        help = {"gauge": "A value.", "top": "Its top."}  # noqa: RUF012

    monkeypatch.setitem(KINDS, "gauge", Gauge())
    monkeypatch.setitem(host.SIGN_RULES, "visual_hz", (number, 100, 4000))
    show, sign = (Draft7Validator(schemas.schema_of(name)) for name in ("show.json", "sign.json"))
    zone = {"box": [0, 0, 8, 8], "items": [{"gauge": "tank"}]}
    assert show.is_valid({"defaults": {"top": 9}, "items": [{"gauge": "tank"}, {"zones": [zone]}]})
    assert not show.is_valid({"items": [{"gauge": "tank", "top": 10}]})
    assert sign.is_valid(SIGN | {"visual_hz": 1920}) and not sign.is_valid(SIGN | {"visual_hz": 9})
