"""`check` foresees what a show's items will do, and says where they are in the file."""

import json

import pytest

from content_rigs import config, film
from fake_board import write_folder
from rigs import example, wired_sign
from sign_samples import DIGITS
from stpsign.show import Show
from stpsign_host.bundle import load_with_names
from stpsign_host.review import missing_characters, review

SIGN = example("p10")
KEEPS_TIME = {"ds3231": {"sda": 16, "scl": 17}}


@pytest.fixture
def warnings(tmp_path):
    def warnings(item, box=None, sign=SIGN, settings=KEEPS_TIME, **outer):
        """In a zone, the item's first key is at line 2, column 2."""
        text = json.dumps(item)
        if box:
            start = json.dumps(outer | {"zones": [{"box": box, "items": []}]})[:-4]
            text = f"{start}\n{text}]}}]}}"
        write_folder(tmp_path, sign, show=f'{{"items": [{text}]}}', settings=settings)
        report = review(load_with_names(tmp_path))
        assert not report.errors
        return [warning for warning in report.warnings if "show.json" in warning]

    return warnings


IN_ZONE = "show.json, line 2, column 2: item 1, zone 1, item 1: "


@pytest.mark.parametrize("width", [21, 22])
def test_a_field_is_said_not_to_fit_just_when_the_board_scrolls_it(warnings, sign_rig, width):
    item = {"template": "ab {x}", "seconds": 0.2}
    said = warnings(item, [0, 0, width, 8])
    rig, sign = wired_sign(sign_rig, config(width=32))
    show = Show({"items": [{"zones": [{"box": [0, 0, width, 8], "items": [item]}]}]})
    _, took_ms = film(rig, sign, show, [])
    assert bool(said) == (took_ms > 500) == (width < 22)
    assert all(w.startswith(f"{IN_ZONE}the template cannot fit the box's {width}x8") for w in said)


@pytest.mark.parametrize(
    "item, box, sign, longest",
    [
        ({"clock": "%H:%M:%S"}, [0, 0, 30, 8], SIGN, "pixels across"),
        ({"countdown": "2099-01-01"}, [0, 0, 64, 8], SIGN, "pixels across"),
        ({"template": "{a:04d}"}, [0, 3], DIGITS, "takes 4 digits"),
    ],
)
def test_what_cannot_fit_unless_it_is_meant_to_scroll(warnings, item, box, sign, longest):
    settings = {"ds3231": {"sda": 25, "scl": 26}} if sign is DIGITS else KEEPS_TIME
    (warning,) = warnings(item, box, sign, settings)
    assert warning.startswith(IN_ZONE) and longest in warning
    assert not warnings(item | {"mode": "scroll"}, box, sign, settings)


def test_a_clock_is_measured_with_the_names_in_use(warnings):
    assert not warnings({"clock": "%a"}, [0, 0, 30, 8])
    days = ["Mo", "Di", "Mi", "Donnerstag", "Fr", "Sa", "So"]
    (warning,) = warnings({"clock": "%a"}, [0, 0, 30, 8], settings={"days": days})
    assert "as 'Donnerstag'" in warning


@pytest.mark.parametrize(
    "when, outer, problem",
    [
        ({"dates": "2020-01-01..2020-02-01"}, {}, "its dates have passed"),
        ({"dates": "2098-12-25", "days": "fri"}, {}, "none of its dates to come is on its days"),
        ({"dates": "2098-12-25", "days": "thu"}, {}, None),
        ({"dates": "02-29", "days": "sun"}, {}, None),
        ({"days": "sat"}, {"days": "mon-fri"}, "while that of its zones is"),
        ({"days": "sat"}, {"days": "mon-fri", "from": "10pm", "to": "2am"}, None),
        ({"from": "7am", "to": "9am"}, {"from": "9am"}, "while that of its zones is"),
    ],
)
def test_a_when_that_can_never_be_true(warnings, when, outer, problem):
    said = warnings({"when": when, "text": "a"}, [0, 0, 8, 8], when=outer)
    assert [w.startswith(IN_ZONE) and problem in w for w in said] == ([True] if problem else [])


def test_a_countdown_that_is_over(warnings):
    assert "has passed" in warnings({"countdown": "2020-01-01"})[0]
    assert not warnings({"countdown": "2020-01-01", "after": "Open"})


def test_what_needs_the_time_on_a_sign_that_cannot_keep_it(warnings):
    item = {"when": {"days": "sun"}, "text": "a"}
    (warning,) = warnings(item, [0, 0, 8, 8], settings={})
    assert warning.startswith(IN_ZONE + "it needs the time") and "DS3231" in warning
    assert not warnings(item, [0, 0, 8, 8])


@pytest.mark.parametrize(
    "item",
    [
        {"text": ["a", "Ж"]},
        {"template": "{a}", "missing": "Ж"},
        {"countdown": "7:00", "after": "Ж"},
    ],
)
def test_missing_characters_are_found_in_zones(warnings, item):
    (warning,) = warnings(item, [0, 0, 96, 8])
    assert warning.startswith(f"the built-in font shows a box for 'Ж': in {IN_ZONE}set font")


def test_no_item_is_named_once_a_message_has_moved_them(tmp_path):
    write_folder(tmp_path, SIGN, show={"items": [{"template": "Ж"}]})
    (warning,) = missing_characters(load_with_names(tmp_path, "Hi"))
    assert "'Ж': in show.json, set font" in warning
