"""JSON as people type it is read as they meant it, or refused at the right place."""

import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from stpsign_host.bundle import read_settings
from stpsign_host.folder import load_folder
from stpsign_host.folder._document import Document
from stpsign_host.folder._loader import show_sources
from stpsign_host.folder._tidy_settings import tidy_settings
from stpsign_host.folder._tidy_sign import tidy_sign
from stpsign_host.folder.loose_json import strict

SIGN = '{"board": "pico", "chip": "STP16DP05", "width": 32, "height": 8, "depth": 8}'


def folder_with(path, **files):
    for stem, text in {"sign": SIGN, **files}.items():
        (path / f"{stem}.json").write_text(text, "utf-8")
    return path


def parsed(path, text):
    return Document(folder_with(path, a=text) / "a.json").value


@pytest.mark.parametrize(
    ("text", "value"),
    [
        (
            '// it\'s "a\n{"a": 1, /* “b”:\n 2, */ "c": [3, 4,], # d\n} // end',
            {"a": 1, "c": [3, 4]},
        ),
        ('["http://x/*y*/", "#1, ]", /**/ ]', ["http://x/*y*/", "#1, ]"]),
        ("{“a”: “b”, “c”: [“”, “ ”, “d ”,],}", {"a": "b", "c": ["", " ", "d "]}),
        ('{“a": "b”, "c”: "#f00", "d": "e”\n}', {"a": "b", "c": "#f00", "d": "e"}),
        ("{„a“: ”b”, \u2018c\u2019: \u2018it\u2019s\u2019}", {"a": "b", "c": "it\u2019s"}),
        ('["Try “one”, “two”", "“a”: “b”"]', ["Try “one”, “two”", "“a”: “b”"]),
        ("[“Try “one”, “two””, ““Hi”, I said”]", ["Try “one”, “two”", "“Hi”, I said"]),
        ("[“5” nails”, “12”, thin”, “a // b”]", ["5” nails", "12”, thin", "a // b"]),
        ('[“Say "hi" or \\"ho\\"\\n”] // “x”', ['Say "hi" or "ho"\n']),
    ],
)
def test_comments_commas_and_quotes(tmp_path, text, value):
    assert parsed(tmp_path, text) == value


AWKWARD = st.text('"“”„\u2018\u2019\\/*#,:[]{} a1\n', max_size=8)


@settings(max_examples=200)
@given(
    st.recursive(
        AWKWARD | st.sampled_from([True, None, -1, 0.5]),
        lambda inner: st.lists(inner) | st.dictionaries(AWKWARD, inner),
        max_leaves=6,
    ),
    st.sampled_from([None, 1]),
)
def test_true_json_is_never_changed(value, indent):
    text = json.dumps(value, ensure_ascii=False, indent=indent)
    assert strict(text) == (text, text)


@settings(max_examples=200)
@given(st.text('"“”\u2018\\/*#,:[]{} a1\n\xa0', max_size=20))
def test_every_character_keeps_its_line_and_column(text):
    assert [*map(len, strict(text)[0].split("\n"))] == [*map(len, text.split("\n"))]


@pytest.mark.parametrize(
    ("last", "culprit", "words"),
    [
        ("{“text”: “a” “speed”: 3}", "“speed", "put a comma"),
        ("{“text”: “a”, “sped”: 3,}", "“sped", "did you mean 'speed'"),
        ("{“text”: “a}", "“a}", "add the closing"),
        ('{"text": "a", "colour": #f00}', "#f00", "in double quotes"),
        ('{"text": "a", "colour": "purpel"}', '"colour', "did you mean 'purple'"),
        ('{"text": "a", "seconds": "1:30"}', '"seconds', '"1 min 30 s" or "1 h 30 min"'),
        ('"logo.png"', '"logo', '{"image": "logo.png"} or {"text": "logo.png"}'),
        ("[,]", ",]", "put a number"),
    ],
)
def test_a_fault_after_them_has_its_place(tmp_path, last, culprit, words):
    line = f'/* é */ “a "b" c”, {last}'
    with pytest.raises(ValueError) as caught:
        load_folder(folder_with(tmp_path, show=f"/* one\ntwo */ {{“items”: [ // [\n{line}\n,]}}"))
    column = line.rindex(culprit) + 1
    assert str(caught.value).startswith(f"show.json, line 3, column {column}: ")
    assert words in str(caught.value)


def test_a_fault_inside_a_zone_has_its_place(tmp_path):
    show = '{"items": [{"zones": [{}, {"items": ["a",\n  {"when": {"to": "7"}}]}]}]}'
    words = 'line 2, column 13: item 1, zone 2, item 2: to is .7., .*"07:00" or "19:00"'
    with pytest.raises(ValueError, match=words):
        load_folder(folder_with(tmp_path, show=show))


def test_settings(tmp_path):
    text = """{"brightness": "50%", "self_test_minutes": "2 hours",
    "schedule": {"7am": 1, "10:30 PM": "7 %"}, "sensor": {"pin": "GP26", "minimum": "2,5%"},}"""
    assert read_settings(load_folder(folder_with(tmp_path, settings=text))) == {
        "format": 1,
        "brightness": 0.5,
        "self_test_minutes": 120,
        "schedule": {"07:00": 1, "22:30": 0.07},
        "sensor": {"pin": 26, "minimum": 0.025},
    }


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ('{"schedule": {"1am": 1,\n"7 PM": "120%"}}', "at 19:00 is 1.2"),
        ('{"schedule": {"7pm": 1,\n"19:00": 0}}', "is repeated"),
        ('{"schedule": {\n"7": 1}}', 'two readings: write "07:00" or "19:00"'),
        ('{\n"brightness": 50}', 'such as "50%"'),
    ],
)
def test_a_fault_in_the_settings(tmp_path, text, words):
    with pytest.raises(ValueError, match=f"^settings.json, line 2, column 1: .*{words}"):
        read_settings(load_folder(folder_with(tmp_path, settings=text)))


def test_free_text_in_settings_is_kept():
    given = {
        "timezone": "Europe/Berlin",
        "program": "Mine.py",
        "days": ["Mo", "1", "True"],
        "wifi": {"ssid": "5s", "password": " 007,5 e\u0301"},
    }
    assert tidy_settings("the file", given) == given


@pytest.mark.parametrize(
    ("key", "typed", "clean"),
    [
        ("module", "HUB75 64x32", "hub75-64x32"),
        ("module", "hub75_64x32", "hub75-64x32"),
        ("module", "Hub 75 - 64 \xd7 32", "hub75-64x32"),
        ("module", "P10", "p10"),
        ("module", {"Chip": "icn2037bp", "Scan": "1/8"}, {"chip": "ICN2037", "scan": 8}),
        ("module", {"Layout": {"ZigZag": "8"}}, {"layout": {"zigzag": 8}}),
        ("chip", "SN74HC595N", "74HC595"),
        ("chip", "74hc595pw,118", "74HC595"),
        ("chip", "TPIC6B595N", "TPIC6B595"),
        ("chip", "fm6126a", "FM6126A"),
        ("chip", "Unknown", "unknown"),
        ("chip", "ICN2053", "ICN2053"),
        ("board", "Pico 2 W", "pico2_w"),
        ("oe_active", "High", "high"),
        ("dead_time_ns", "1.5 µs", 1500),
        ("white_balance", ["100%", "70 %", 0.5], [1, 0.7, 0.5]),
        ("width", "50%", "50%"),
    ],
)
def test_values_in_the_sign_file(key, typed, clean):
    assert tidy_sign({key: typed}) == {key: clean}


def test_american_keys_in_the_sign_file():
    assert tidy_sign({"Colors": "RGB", "color_by": "Lane"}) == {
        "colours": "rgb",
        "colour_by": "lane",
    }


@pytest.mark.parametrize(
    ("name", "advice"),
    [
        ("show.json.txt", "move what it holds to show.json, or remove it"),
        ("shwo.json", "move what it holds to show.json, or remove it"),
        ("sign.json.json", "move what it holds to sign.json, or remove it"),
        ("setings.json", "rename it settings.json"),
        ("Settings.JSON.txt", "rename it settings.json"),
        ("settings (1).json", "rename it settings.json"),
        ("settings.jsn", "rename it settings.json"),
        ("netwrok.json", "rename it network.json"),
        ("network.txt", "rename it network.json"),
        *[(name, None) for name in ("show-winter.json", "show.json.bak", "._show.json")],
        *[(name, None) for name in ("show.png", "settings.py", "prices.json", "shop.txt")],
    ],
)
def test_a_stray_file_is_named(tmp_path, caplog, name, advice):
    (folder_with(tmp_path, show='{"items": ["a"]}') / name).write_text("{}")
    load_folder(tmp_path)
    assert caplog.messages == ([f"{name} is not used: {advice}"] if advice else [])


def test_the_sources_inside_zones_are_found(tmp_path):
    zone = {"defaults": {"Font": "a.bdf"}, "items": ["x", {"image": "b.png", "seconds": "1:30"}]}
    folder_with(tmp_path, show=json.dumps({"items": [{"zones": [zone]}]}))
    for name in ("a.bdf", "b.png", "c.png"):
        (tmp_path / name).touch()
    assert sorted(path.name for path in show_sources(tmp_path)) == ["a.bdf", "b.png"]
