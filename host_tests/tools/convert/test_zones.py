"""What is in a zone is converted for its box."""

import pytest
from PIL import Image

from sample_content import bdf
from sample_fonts import PIXELS, pixel_font
from stpsign_host.convert import Target, convert_image, convert_show
from stpsign_host.convert._depth import SignTarget
from stpsign_host.convert.converted import ConvertedFont

SIGN = Target(96, 32, "mono")
DIGITS = Target(8, 6, "digits")


def in_zone(item, box, **options):
    return {"zones": [{"box": box, "items": [item]}], **options}


@pytest.fixture
def convert(tmp_path):
    Image.radial_gradient("L").save(tmp_path / "logo.png")
    (tmp_path / "small.bdf").write_bytes(bdf())

    def convert(item, box, target=SIGN, text=None, **defaults):
        show = {"defaults": defaults, "items": [in_zone(item, box)]}
        show, files = convert_show(show, tmp_path, target, text=text)
        return show["defaults"] | show["items"][-1]["zones"][0]["items"][0], files

    return convert


@pytest.mark.parametrize(
    "item, box, height",
    [
        ("Open", [0, 0, 96, 32], 32),
        ("Open", [0, 0, 96, 20], 16),
        ("Open", [0, 24, 96, 8], 8),
        ({"clock": True}, [0, 0, 60, 16], 16),
        ({"clock": True}, [0, 0, 30, 16], 8),
        ({"clock": True, "mode": "scroll"}, [0, 0, 30, 16], 16),
        ({"template": "{a_name_takes_no_room}"}, [0, 0, 30, 16], 16),
    ],
)
def test_sans_is_picked_for_the_box(convert, item, box, height):
    item, files = convert(item, box, font="sans")
    assert ConvertedFont.named(item["font"], files).height == height


@pytest.mark.parametrize("width, times", [(96, 2), (48, 1), (30, 2)])
def test_a_field_shrinks_if_it_can_then_stand_still(convert, tmp_path, width, times):
    (tmp_path / "a.ttf").write_bytes(
        pixel_font(dict.fromkeys("H0123456789-", ["#####."] * 4 + ["#...#."]))
    )
    item, files = convert(
        {"template": "HHHH{a:03d}", "missing": "-", "font": "a.ttf"}, [0, 0, width, 10]
    )
    assert ConvertedFont.named(item["font"], files).width("H") == 6 * times


@pytest.mark.parametrize("text", [None, "Back at 2"])
def test_a_picture_is_fitted_to_the_box_and_kept_beside_a_message(convert, tmp_path, text):
    item, files = convert({"image": "Logo.png", "fit": "cover"}, [4, 4, 12, 9], text=text)
    assert "fit" not in item
    assert files == {
        item["image"]: convert_image(tmp_path / "logo.png", Target(12, 9, "mono"), "cover")
    }


def test_the_items_take_the_background_of_their_zones(tmp_path):
    item = in_zone({"text": "a", "colour": "black"}, [0, 0, 8, 8], background="white")
    (converted,) = convert_show({"items": [item]}, tmp_path, SIGN)[0]["items"]
    assert converted == item


def test_a_template_keeps_what_values_need(convert, tmp_path):
    signs = "\u2212₹°g"
    (tmp_path / "a.ttf").write_bytes(pixel_font(PIXELS | dict.fromkeys(signs, PIXELS["H"])))
    item, files = convert({"template": "{t}", "font": "a.ttf"}, [0, 0, 96, 16])
    assert set(ConvertedFont.named(item["font"], files).widths(signs)) == set(signs)


@pytest.mark.parametrize(
    "item, box, target, message, key",
    [
        ({"text": "a", "font": "small.bdf", "scale": 2}, [0, 0, 9, 9], SIGN, "and the box 9", ()),
        ({"image": "no.png"}, [0, 0, 9, 9], SIGN, "no.png is not in", ()),
        ({"number": 123}, [4, 2], DIGITS, "needs 3 digits and the box has 2", ()),
        ({"image": "logo.png"}, [4, 2], DIGITS, "7-segment", ("image",)),
        ({"template": ["{max}", "W"]}, [0, 6], DIGITS, "cannot show 'W'", ("template", 1)),
        ({"template": "{a}", "missing": "?"}, [0, 6], DIGITS, "cannot show '.'", ("missing", 0)),
        ({"countdown": "7pm", "after": "NOW"}, [0, 6], DIGITS, "cannot show 'W'", ("after", 0)),
        (
            {"text": ["a", {"text": "b", "colour": "#101010"}]},
            [0, 0, 9, 9],
            SignTarget(96, 32, "colour", 2, "linear"),
            "span 2: colour is #101010, which at depth 2 is dark",
            ("text", 1, "colour"),
        ),
    ],
)
def test_a_fault_names_the_zone_and_the_item(convert, item, box, target, message, key):
    with pytest.raises(ValueError, match=f"^show.json, item 1, zone 1, item 1: .*{message}") as e:
        convert(item, box, target)
    assert e.value.key == ("items", 0, "zones", 0, "items", 0, *key)
