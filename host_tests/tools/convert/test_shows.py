import copy
import json
import re
import unicodedata

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from PIL import Image

from sample_content import bdf, outline_font, read_font, read_image
from stpsign._kinds._show_file import check_item, check_show
from stpsign_host.convert import Target, convert_show

TICKER = Target(96, 16, "grey")


@pytest.fixture
def folder(tmp_path):
    folder = tmp_path / "Café sign"
    (folder / "art").mkdir(parents=True)
    name = unicodedata.normalize("NFD", "Crème brûlée.png")
    Image.new("L", (16, 16), 200).save(folder / "art" / name)
    (folder / "small.bdf").write_bytes(bdf())
    outline_font(folder / "big.ttf")
    return folder


def test_assets_are_converted_and_named_for_the_board(folder):
    show = {
        "defaults": {"font": "big.ttf", "speed": 30},
        "items": [
            {"text": "H中"},
            {"text": "H", "size": 10},
            {"clock": True, "font": "small.bdf", "characters": "😀"},
            {"image": "art/Crème brûlée.png", "fit": "stretch"},
            {"text": "plain", "font": "built-in"},
        ],
    }
    before = copy.deepcopy(show)
    ready, files = convert_show(show, folder, TICKER)
    first, second, clock, image, plain = ready["items"]
    assert show == before
    assert len(files) == 4
    assert first == {"text": "H中"}
    assert len(read_font(files[ready["defaults"]["font"]])["中"]) == 16
    assert len(read_font(files[second["font"]])["H"]) == 10
    assert "😀" in read_font(files[clock["font"]])
    assert re.fullmatch(r"creme-brulee-[0-9a-f]{8}\.sti", image["image"])
    assert (read_image(files[image["image"]])[0][0] == 200).all()
    assert plain["font"] == "built-in"
    assert not re.search('"(size|fit|characters)"', json.dumps(ready))


def test_a_files_name_changes_with_its_content(folder):
    def names(level):
        Image.new("L", (4, 4), level).save(folder / "a.png")
        return list(convert_show({"items": [{"image": "a.png"}] * 2}, folder, TICKER)[1])

    assert len(names(9)) == 1
    assert names(9) == names(9) != names(10)


def test_a_show_as_people_type_it_gives_the_same_result(folder):
    clean = {
        "format": 1,
        "defaults": {"colour": "#ff00aa", "align": "centre"},
        "items": [
            {"text": "Café", "seconds": 2.5, "scale": 1, "font": "small.bdf"},
            {"image": "art/Crème brûlée.png", "background": [1, 2, 3], "transition": "fade"},
            {"clock": True, "font": "built-in"},
        ],
    }
    typed = {
        "Format": "1",
        "DEFAULTS": {"Color": "#FF00AA", "align ": "Center"},
        "Items": [
            {"Text": "Cafe\u0301", "Seconds": " 2.5", "scale": 1.0, "font": "SMALL.bdf"},
            {"image": "Art\\crème brûlée.PNG", "background": ["1", 2, 3], "transition": "FADE"},
            {"clock": "True", "font": "Built-In"},
        ],
    }
    assert json.dumps(convert_show(typed, folder, TICKER)[0]) == json.dumps(
        convert_show(clean, folder, TICKER)[0]
    )


def test_numbers_keep_every_digit(folder):
    items = [{"number": value} for value in (1234567.89, 7, "0.50", 1e-7)]
    ready, _ = convert_show({"items": items}, folder, TICKER)
    assert [item["number"] for item in ready["items"]] == ["1234567.89", "7", "0.50", "0.0000001"]


@pytest.mark.parametrize(
    "item, message",
    [
        ({"text": "a", "secnods": 1}, "did you mean 'seconds'"),
        ({"text": "a", "Text": "b"}, '"text" and "Text" are the same key'),
        ({"text": "a", "seconds": "1,500"}, "seconds is '1,500'"),
        ({"text": "a", "font": "smal.bdf"}, "smal.bdf is not in .*did you mean small.bdf"),
        ({"image": "nowhere/x.png"}, "nowhere/x.png is not in .*put it there"),
        ({"image": "art"}, "art is not a file"),
        ({"image": "small.bdf"}, "small.bdf is not a picture"),
        ({"text": "a", "font": "small.bdf", "size": 12}, "size is for TTF and OTF"),
        ({"text": "a", "font": "small.bdf", "scale": 2}, "20 pixels high and the sign 16"),
        ({"text": "a", "scale": 3}, "21 pixels high and the sign 16"),
    ],
)
def test_an_error_names_the_file_the_item_and_the_fix(folder, item, message):
    with pytest.raises(ValueError, match=f"^show.json, item 2.*{message}"):
        convert_show({"items": [{"text": "fine"}, item]}, folder, TICKER)


def test_a_newer_format_is_refused_before_its_keys_are(folder):
    with pytest.raises(ValueError, match=r"show\.json has format 2.*upgrade stpsign"):
        convert_show({"format": 2, "scenes": []}, folder, TICKER)


def test_digits_need_no_fonts_and_take_no_images(folder):
    digits = Target(48, 1, "digits")
    assert convert_show({"items": [{"text": "HI", "font": "big.ttf"}]}, folder, digits)[1] == {}
    with pytest.raises(ValueError, match="item 1: a 7-segment sign cannot show images"):
        convert_show({"items": [{"image": "art/Crème brûlée.png"}]}, folder, digits)


words = st.sampled_from(["small.bdf", "art", "", "\0", "%", "red", "2", "\ud800", "..", "a\nb"])
values = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | words,
    lambda inner: st.lists(inner, max_size=3),
    max_leaves=3,
)
options = st.dictionaries(
    st.sampled_from(["font", "Size", "scale", "color", "seconds", "mode", "fit"]) | words,
    values,
    max_size=1,
)
kinds = st.dictionaries(st.sampled_from(["text", "number", "clock", "image"]), values, max_size=1)


@settings(
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=300,
    suppress_health_check=[HealthCheck.function_scoped_fixture],
)
@given(kinds, options, options)
def test_any_show_is_refused_in_one_line_or_accepted_by_the_board(folder, kind, item, defaults):
    try:
        ready, _ = convert_show({"defaults": defaults, "items": [kind | item]}, folder, TICKER)
    except ValueError as error:
        assert str(error).startswith("show.json") and "\n" not in str(error)
    else:
        sent = json.dumps(ready, ensure_ascii=False, allow_nan=False).encode()
        board_defaults, [(_, board_item)] = check_show("board", json.loads(sent))
        assert check_item("board", board_item, board_defaults)["kind"] in kind


@pytest.mark.parametrize("template", ["", [""], "\n", "\n{a}", ["", "{a}"], "\r"])
def test_a_template_may_be_empty_or_have_empty_lines(template):
    show, _ = convert_show({"items": [{"template": template}]}, ".", Target(32, 16, "mono"))
    assert show["items"] == [{"template": template}]
