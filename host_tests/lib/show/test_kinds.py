"""The table of kinds: what holds for each, whatever it draws."""

import sys
from pathlib import Path

import pytest

from content_rigs import config, film, words
from rigs import wired_sign
from stpsign import _kinds
from stpsign._errors import KeyedValueError
from stpsign._scenes.stage import ShowState
from stpsign.show import Show
from stpsign_host import mpy
from stpsign_host.convert.kinds import KINDS, SHOW_SECTIONS
from stpsign_host.resources import LIBRARY


def in_a_zone(*items):
    return {"zones": [{"box": [0, 0, 16, 8], "items": list(items)}]}


def test_the_table_lists_each_file_and_the_options_that_it_adds():
    files = {path.stem for path in (LIBRARY / "_kinds").glob("[a-z]*.py")}
    added = {name: kind.rules.keys() - _kinds.WRITING.keys() for name, kind in KINDS.items()}
    assert files == set(KINDS)
    assert added == {name: {name, *options} for name, options in _kinds.KINDS.items()}


def test_the_manual_has_every_key():
    manual = (Path(__file__).parents[3] / "docs" / "show-file.md").read_text("utf-8")
    manual += (Path(__file__).parents[3] / "docs" / "pictures.md").read_text("utf-8")
    tables = [*KINDS.values(), *SHOW_SECTIONS.values()]
    assert [key for table in tables for key in table.rules if f"`{key}`" not in manual] == []
    assert all(table.help.keys() == table.rules.keys() for table in tables)


@pytest.mark.parametrize("name", KINDS)
def test_a_board_gets_none_of_the_part_for_the_pc(name):
    compiled = mpy.compile_source(name, (LIBRARY / "_kinds" / f"{name}.py").read_bytes(), "armv6m")
    assert b"KIND" in compiled
    assert KINDS[name].help[name].encode() not in compiled and b"modules" not in compiled


@pytest.mark.parametrize("wrap", [lambda item: item, in_a_zone], ids=["show", "zone"])
@pytest.mark.parametrize(
    "fault", [ZeroDivisionError("oops"), ImportError("oops"), KeyError("oops")]
)
def test_a_fault_of_any_type_costs_its_item_alone(sign_rig, monkeypatch, wrap, fault):
    def play(*_):
        raise fault
        yield

    monkeypatch.setattr(_kinds.load_kind("number"), "play", play)
    items = [{"text": "T", "seconds": 1}, wrap({"number": 1}), {"text": "H", "seconds": 1}]
    errors = []
    pictures, _ = film(*wired_sign(sign_rig, config()), items, [500, 1500, 2500], 2, errors.append)
    assert words(pictures) == ["T", "H", "T"]
    (error,) = map(str, errors)
    assert error.startswith("show, item 2") and error.endswith(f"{type(fault).__name__}: {fault}")


def test_a_kind_whose_file_is_missing_is_skipped_and_not_drawn_as_text(sign_rig, monkeypatch):
    monkeypatch.setitem(_kinds.KINDS, "gauge", ())
    errors, items = [], [{"gauge": "T"}, {"text": "H"}]
    pictures, _ = film(*wired_sign(sign_rig, config()), items, [100], 1, errors.append)
    assert words(pictures) == ["H"]
    assert "stpsign._kinds.gauge" in str(errors[0]) and "memory" not in str(errors[0])
    assert "stpsign._kinds.gauge" not in sys.modules


def test_a_new_show_takes_over_the_values_and_the_clock(sign_rig):
    wired, state = wired_sign(sign_rig, config()), ShowState()
    Path("show.json").write_text('{"items": [{"template": "{a}"}]}')
    old, new = (
        Show({"items": [{"text": "H"}]}, _state=state),
        Show.from_file("show.json", _state=state),
    )
    old.values["a"] = "T"
    old.localise("CET-1")
    pictures, _ = film(*wired, new, [100])
    assert words(pictures) == ["T"] and new.clock.zone


@pytest.mark.parametrize(
    "item, defaults, key, cause",
    [
        ({"text": "a", "sped": 1}, {}, "items 1 sped", "did you mean 'speed'"),
        ({"image": "absent.sti"}, {}, "items 1 image", "absent.sti cannot be opened"),
        ({"image": "../up.sti"}, {}, "items 1 image", "outside the sign's folder"),
        ({"text": "a"}, {"font": "/font.stf"}, "defaults font", "outside the sign's folder"),
        (
            in_a_zone({"clock": True, "font": "font.stf"}),
            {},
            "items 1 zones 0 items 0 font",
            "10 pixels high",
        ),
    ],
)
def test_a_whole_show_is_checked_without_drawing(sign_rig, item, defaults, key, cause):
    _, sign = wired_sign(sign_rig, config())
    sign.fill(1)
    before = bytes(sign.buffer)
    with pytest.raises(KeyedValueError, match=cause) as caught:
        list(Show({"defaults": defaults, "items": [{"text": "Hi"}, item]})._check_items(sign))
    assert " ".join(map(str, caught.value.key)) == key
    assert bytes(sign.buffer) == before


def test_the_check_of_a_whole_show_names_what_each_item_lacks(sign_rig):
    items = [{"text": "Hi"}, {"template": "{a}", "missing": "☃"}, {"clock": "%a"}]
    (_, sign), show = wired_sign(sign_rig, config()), Show({"items": items})
    show.localise(days=list("123456日"))
    assert list(show._check_items(sign)) == ["", "☃", "日"]
