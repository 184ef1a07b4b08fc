"""Images and animations, read from the LEDs."""

import struct
from pathlib import Path

import numpy as np
import PIL.Image
import pytest

from content_rigs import config, film, lit, on_every_sign, placed, shown
from rigs import seen, wired_sign
from sample_content import sealed
from stpsign.image import Image
from stpsign_host.convert import Target, convert_image
from stpsign_host.convert._asset_writer import image_file


def animation(kind, times):
    """Frame n lights column n."""
    frames = [PIL.Image.new("L", (16, 8)) for _ in times]
    for n, frame in enumerate(frames):
        frame.paste(255, (n, 0, n + 1, 8))
    frames[0].save("a.gif", save_all=True, append_images=frames[1:], duration=times)
    Path("a.sti").write_bytes(convert_image("a.gif", Target(16, 8, kind)))


def columns(pictures):
    return [np.flatnonzero(lit(picture).all(axis=0)).item() for picture in pictures]


@on_every_sign
def test_each_led_takes_its_pixels_level(sign_rig, kind, board):
    rig, sign = wired_sign(sign_rig, config(kind, board))
    steps = 1 if kind == "mono" else 15
    shape = (8, 16, 3) if kind == "colour" else (8, 16)
    levels = np.random.default_rng(1).integers(0, steps + 1, shape) / steps
    PIL.Image.fromarray(np.uint8(np.rint(levels * 255))).save("a.png")
    Path("a.sti").write_bytes(convert_image("a.png", Target(16, 8, kind)))
    (picture,), _ = film(rig, sign, [{"image": "a.sti", "seconds": 0.2}], [100])
    assert picture / picture.max() == pytest.approx(levels, abs=0.03)


@on_every_sign
def test_an_animation_keeps_its_frame_times_and_plays_whole_passes(sign_rig, kind, board):
    rig, sign = wired_sign(sign_rig, config(kind, board))
    animation(kind, [100, 300, 60])
    times = [40, 90, 140, 390, 440, 500, 900]
    pictures, took = film(rig, sign, [{"image": "a.sti", "seconds": 0.5}], times)
    assert columns(pictures) == [0, 0, 1, 1, 2, 0, 2]
    assert took == pytest.approx(920, abs=15)


def test_draw_goes_round_the_frames(sign_rig):
    rig, sign = wired_sign(sign_rig, config("colour"))
    animation("colour", [100, 300])
    with Image("a.sti") as image:
        assert (image.width, image.height, image.frames) == (16, 8, 2)
        for column, milliseconds in (5, 100), (6, 300), (5, 100):
            assert image.draw(sign, 5, 0) == milliseconds
            sign.show()
            assert columns([seen(rig)]) == [column]


def test_a_show_keeps_colours_that_the_canvas_would_round_away(sign_rig):
    rig, sign = wired_sign(sign_rig, config("colour") | {"depth": 8})
    Path("a.sti").write_bytes(image_file(24, 16, 8, [(bytes([255, 3, 7]) * 128, 0)]))
    film(rig, sign, [{"image": "a.sti", "seconds": 0.1}], [])
    red, green, blue = seen(rig)[0, 0]
    assert (green / red, blue / red) == pytest.approx((3 / 255, 7 / 255), rel=0.1)


@pytest.mark.parametrize("x, y", [(0, 0), (3, -2)])
@pytest.mark.parametrize("shades, bits", [(6, 0), (256, 24)])
def test_colour_frames_reach_the_canvas_and_rgb888_twice_round(sign_rig, shades, bits, x, y):
    _, sign = wired_sign(sign_rig, config("colour", width=32, height=16))
    frames = np.random.default_rng(2).integers(0, shades, (3, 16, 32, 3), np.uint8)
    frames *= 255 // (shades - 1)
    frames[1:, :8] = frames[0, :8]
    data = image_file(24, 32, 16, [(frame.tobytes(), 40) for frame in frames])
    assert data[5] == bits
    Path("a.sti").write_bytes(data)
    with Image("a.sti") as image:
        rgb888 = image.rgb888
        for frame in [*frames, *frames]:
            image.draw(sign, x, y)
            assert rgb888 == frame.tobytes()
            wanted = [[sign.rgb(*pixel) for pixel in row] for row in frame[-y:, : 32 - x].tolist()]
            assert (
                np.frombuffer(sign.buffer, "<u2").reshape(16, 32)[: 16 + y, x:].tolist() == wanted
            )
            rgb888[:] = bytes(len(rgb888))  # a program may draw on it


@pytest.mark.parametrize(
    "data, size",
    [
        (b"\x00a\x83\x02\x00", 5),
        (b"\x00a\x84\x01\x00", 5),
        (b"\x00a\x82\x01\x00", 5),
        (b"\x00a\x83\x01", 4),
        (b"\x00a\x83\x01\x00", 2**32 - 1),
    ],
    ids=["from before the start", "too long", "too short", "half a distance", "a wild size"],
)
def test_a_bad_frame_with_a_good_crc_is_refused_and_not_drawn(sign_rig, data, size):
    _, sign = wired_sign(sign_rig, config("grey"))
    header = image_file(8, 8, 1, [(bytes(8), 0)])[:16]
    Path("a.sti").write_bytes(header + sealed(struct.pack("<HI", 0, size) + data))
    with Image("a.sti") as image, pytest.raises(ValueError, match=r"a\.sti is damaged"):
        image.draw(sign)
    assert not any(sign.buffer)


def test_a_newer_format_is_refused_by_name():
    Path("a.sti").write_bytes(b"STPI\x03")
    with pytest.raises(ValueError, match=r"a\.sti has format 3.* up to 2: upgrade stpsign"):
        Image("a.sti")


def test_a_small_image_is_centred_on_black(sign_rig):
    rig, sign = wired_sign(sign_rig, config())
    Path("a.sti").write_bytes(image_file(1, 2, 2, [(b"\xc0\x80", 0)]))
    film(
        rig, sign, [{"text": "", "background": "white", "colour": "black"}, {"image": "a.sti"}], []
    )
    assert shown(rig) == placed(["##", "#."], 7, 3)


def test_an_image_for_another_kind_of_sign_is_refused(sign_rig):
    _, sign = wired_sign(sign_rig, config())
    animation("grey", [100, 100])
    with Image("a.sti") as image, pytest.raises(ValueError, match=r"a\.sti is for a grey sign"):
        image.draw(sign)
    assert not any(sign.buffer)


@pytest.mark.parametrize("width, height", [(4097, 1), (513, 512)])
def test_an_image_past_the_limits_is_refused(width, height):
    frame = bytes((width + 7) // 8 * height)
    Path("a.sti").write_bytes(image_file(1, width, height, [(frame, 0)]))
    with pytest.raises(ValueError, match=r"a\.sti is damaged"):
        Image("a.sti")
