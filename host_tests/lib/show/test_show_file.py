"""The rules of show.json, with no sign."""

from datetime import datetime
from itertools import product

import pytest

from stpsign._errors import KeyedValueError
from stpsign._formats.scripts import scripts_in
from stpsign._formats.template import fill_in, read_template
from stpsign._kinds import check_item
from stpsign._kinds._survey import walk
from stpsign._kinds._when import check_when, is_within
from stpsign._kinds.countdown import format_left
from stpsign_host.convert._writing import longest_texts

HI = {"text": "Hi"}


def zones(*boxes, items=(HI,)):
    return {"zones": [{"box": box, "items": list(items)} for box in boxes]}


def when(**keys):
    return HI | {"when": {key.rstrip("_"): value for key, value in keys.items()}}


@pytest.mark.parametrize(
    "item, key, cause",
    [
        ({"zones": []}, "zones", "must be a list"),
        ({"zones": [{"items": []}]}, "zones 0", "zone 1 has no box"),
        ({"zones": [{"bxo": 1}]}, "zones 0 bxo", "did you mean 'box'"),
        (zones([0, 0, 8, 8], [7, 7, 2, 2]), "zones 1 box", "zone 2: .* overlaps zone 1"),
        (zones([0, 0, 97, 8]), "zones 0 box", "within the sign's 96x16"),
        (zones([0, 9, 8, 8]), "zones 0 box", "within the sign's 96x16"),
        (zones([0, 2]), "zones 0 box", "x, y, width, height"),
        (zones([0, 0, 0, 8]), "zones 0 box", "at least 1"),
        (zones([-1, 0, 8.5, 8]), "zones 0 box", "whole numbers"),
        (zones(*[[n, 0, 1, 1] for n in range(17)]), "zones", "up to 16"),
        (zones([0, 0, 8, 8], items=[zones([0, 0, 1, 1])]), "zones 0 items 0 zones", "do not nest"),
        (
            zones([0, 0, 8, 8], items=[HI, {"text": ["a", {"text": "b", "colour": "rde"}]}]),
            "zones 0 items 1 text 1 colour",
            "zone 1, item 2: span 2: colour must be",
        ),
        (zones([0, 0, 8, 8]) | {"speed": 3}, "speed", "does not apply to zones"),
        ({"text": []}, "text", "0 spans"),
        ({"text": [3]}, "text 0", "span 1 must be text"),
        ({"text": [{"text": "a", "colour": "black"}]}, "text 0 colour", "are the same"),
        ({"text": ["i" * 1001] * 2}, "text", "2002 characters"),
        (HI | {"blink": "yes"}, "blink", "true or false"),
        ({"template": ["a", "{b"]}, "template 1", "span 2: template has a { with no }"),
        ({"template": "a}"}, "template", "write }} for a brace"),
        ({"template": "{}"}, "template", "name a value"),
        ({"template": "{a.b}"}, "template", "name a value"),
        *[({"template": f"{{a:{s}}}"}, "template", "format") for s in (".1q", "999", ".1d", ".f")],
        ({"template": "{a}" * 33}, "template", "limit is 32"),
        *[({"countdown": c}, "countdown", "such as") for c in ("2027-02-29", "12-24", "25:00", 5)],
        ({"countdown": "7:00", "pattern": "%Y"}, "pattern", "pattern has no %Y"),
        ({"countdown": "7:00", "pattern": "soon"}, "pattern", "no % field"),
        (HI | {"when": "mon"}, "when", "an object"),
        (when(form="7:00"), "when form", "did you mean 'from'"),
        (when(from_="7:60"), "when from", "a time from"),
        (when(from_="7:00", to="07:00"), "when to", "the same"),
        (when(days=["mon", "fry"]), "when days 1", "mon-fri"),
        (when(days=[]), "when days", "a list"),
        (when(dates="24-12"), "when dates", "a date such as"),
        (when(dates="2027-12-24..01-06"), "when dates", "both ends"),
        (when(dates="2027-12-24..2027-01-06"), "when dates", "earlier date first"),
    ],
)
def test_a_fault_has_its_place_and_whole_key(item, key, cause):
    with pytest.raises(KeyedValueError, match=f"^item 4.*{cause}") as caught:
        list(walk("item 4", item, {}, 96, 16, 0, ("items", 3)))
    assert " ".join(map(str, caught.value.key)) == "items 3 " + key


def test_the_walk_gives_each_item_its_box_which_on_digits_is_rows():
    placed = walk("a", zones([0, 2], [2, 0, 4, 1]), {"speed": 9}, 8, 6, 6)
    assert [(p.where, p.route, p.settings["speed"], p.width, p.height) for p in placed] == [
        ("a", (), 9, 8, 6),
        ("a, zone 1, item 1", ("zones", 0, "items", 0), 9, 8, 2),
        ("a, zone 2, item 1", ("zones", 1, "items", 0), 9, 8, 4),
    ]
    with pytest.raises(KeyedValueError, match="within the sign's 6 digits"):
        list(walk("a", zones([5, 2]), {}, 8, 6, 6))


# 1 January 2027 is a Friday.
@pytest.mark.parametrize(
    "keys, inside, outside",
    [
        ({"days": "mon-fri"}, "01-01T23:59 01-04T00:00", "01-02T00:00 01-03T23:59"),
        ({"days": ["Saturday - mon", "wed, thurs"]}, "01-03 01-04 01-06 01-07", "01-01 01-05"),
        ({"from": "7:00", "to": "19:00"}, "01-01T07:00 01-01T18:59", "01-01T06:59 01-01T19:00"),
        ({"from": "22:00", "to": "00:00"}, "01-01T23:59", "01-02T00:00"),
        (
            {"days": "fri", "from": "22:00", "to": "02:00"},
            "01-01T22:00 01-02T01:59",
            "01-01T01:00 01-01T12:00 01-02T02:00 01-02T22:00",
        ),
        ({"dates": "2026-12-31", "from": "22:00", "to": "2:00"}, "01-01T01:00", "01-01T23:00"),
        ({"dates": "12-24..01-06"}, "12-24 01-06", "12-23 01-07"),
        (
            {"dates": ["02-29", "2027-03-01 to 2027-03-02", "2028-05-01"]},
            "03-01 03-02",
            "02-28 05-01",
        ),
    ],
)
def test_when(keys, inside, outside):
    for text in f"{inside} {outside}".split():
        time = datetime.fromisoformat("2027-" + text)
        now = (*time.timetuple()[:3], time.weekday(), *time.timetuple()[3:6])
        assert is_within(check_when(keys), now) == (text in inside.split()), text


@pytest.mark.parametrize(
    "pattern, seconds, text",
    [
        ("%-d days", 1, "1 days"),
        ("%-d days", 86401, "2 days"),
        ("%H:%M", 50 * 3600 - 30, "50:00"),
        ("%-M:%S", 3601, "60:01"),
        ("%%d %S", 86400, "%d 86400"),
    ],
)
def test_the_time_left(pattern, seconds, text):
    assert format_left(pattern, seconds) == text


@pytest.mark.parametrize(
    "value, spec, text",
    [(None, "3d", " --"), (5, "02", "05"), ("Zürich", "*<4.2", "Zü**"), ("nan", ".1f", "nan")],
)
def test_a_field_is_padded_whatever_fills_it(value, spec, text):
    assert fill_in(value, spec) == text


@pytest.mark.parametrize(
    "item, longest",
    [
        ({"template": "{a:6.1f} {b}", "missing": "?"}, "   8.0 8"),
        ({"clock": "%a %b"}, "Mittwoch September"),
        ({"countdown": "2027-12-24"}, "357d 00:00:00"),
    ],
)
def test_the_samples_include_the_longest_text(item, longest):
    days, months = ["Mo", "Di", "Mittwoch", *"DFSS"], [*"JFMAMJJA", "September", *"OND"]
    texts = longest_texts(check_item("", item, {}), days, months, (2027, 1, 1, 4, 0, 0, 0))
    assert longest in texts and len(longest) == max(map(len, texts))


def test_braces_are_read_as_python_reads_them():
    def ours(template):
        pieces = read_template(template)
        return "".join(piece if isinstance(piece, str) else "!" for piece in pieces)

    def pythons(template):
        return template.format(**{"a" * length: "!" for length in range(1, 6)})

    def outcome(read, template):
        try:
            return read(template)
        except (ValueError, IndexError):
            return None

    for length in range(8):
        for template in map("".join, product("{}a", repeat=length)):
            assert outcome(ours, template) == outcome(pythons, template), template


@pytest.mark.parametrize(
    "text, names",
    [
        ("Zürich Αθήνα Київ 東京 ☃", []),
        ("שלום", ["Hebrew"]),
        ("ไทย and مرحبا", ["Arabic", "Thai or Lao"]),
        ("नमस्ते", ["an Indic script"]),
    ],
)
def test_the_scripts_that_a_board_cannot_lay_out(text, names):
    assert scripts_in(text) == names
