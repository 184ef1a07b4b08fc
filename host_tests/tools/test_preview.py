import json

import numpy as np
import pytest

from stpsign_host import preview
from stpsign_host.folder import load_folder
from stpsign_host.resources import BOARDS
from stpsign_host.rig import Rig

MATRIX = {"board": "pico", "chip": "STP16DP05", "width": 32, "height": 8}
GREY = MATRIX | {"scan": 2, "depth": 4, "gamma": "linear", "refresh_hz": 400}
LONG = "Half past nine already"


def folder_of(path, items, sign=MATRIX, **files):
    for name, content in {"sign": sign, "show": items and {"items": items}, **files}.items():
        if content:
            (path / f"{name}.json").write_text(json.dumps(content))
    return load_folder(path)


def strip(text, margin):
    """The text's pixels as the built-in font draws them, with a dark margin at each end."""
    import framebuf

    from stpsign.text import Font

    width = Font().width(text) + 2 * margin
    pixels = np.zeros((8, width), np.uint8)
    canvas = framebuf.FrameBuffer(memoryview(pixels.reshape(-1)), width, 8, framebuf.GS8)
    canvas.width, canvas.height, canvas.format = width, 8, framebuf.GS8
    canvas.buffer = memoryview(pixels.reshape(-1))
    Font().draw(canvas, text, margin, 0, 1)
    return pixels


def offsets(picture, pixels):
    """Where in the strip this picture is a faithful window."""
    width = picture.shape[1]
    places = range(pixels.shape[1] - width + 1)
    return [x for x in places if np.allclose(picture, pixels[:, x : x + width], atol=0.02)]


@pytest.mark.parametrize("sign", [MATRIX, GREY, GREY | {"board": "esp32", "refresh_hz": 200}])
def test_every_frame_is_a_whole_picture_and_the_text_keeps_its_speed(tmp_path, sign):
    pictures = []
    folder = folder_of(tmp_path, [{"text": LONG, "speed": 50}], sign)
    playback = preview.play(folder, pictures.append, 40, seconds=1)
    pixels = strip(LONG, 32)
    places = [offsets(picture, pixels) for picture in pictures]
    assert len(pictures) == 25 and all(places) and playback.problems == []
    assert places[24][0] - places[4][0] == pytest.approx(40, abs=2)


@pytest.mark.parametrize("style", [{}, {"speed": 1, "transition": "fade"}, {"speed": 1000}])
def test_a_still_catches_the_start_of_a_scrolling_text(tmp_path, style):
    folder = folder_of(tmp_path, [{"clock": True}, {"text": LONG} | style])
    assert offsets(preview.still(folder).picture, strip(LONG, 32)) in ([30], [31], [32])


def test_a_still_catches_a_short_lived_text_after_its_transition(tmp_path):
    folder = folder_of(tmp_path, [{"text": "Hi", "seconds": 0.1, "transition": "roll"}], GREY)
    assert offsets(preview.still(folder).picture, strip("Hi", 32))


def test_a_still_of_inverse_scrolling_text(tmp_path):
    folder = folder_of(tmp_path, [{"text": LONG, "colour": "black", "background": "white"}])
    assert offsets(1 - preview.still(folder).picture, strip(LONG, 32)) in ([30], [31], [32])


def test_a_still_at_a_time_passes_over_a_blank_moment(tmp_path):
    folder = folder_of(tmp_path, [{"text": t, "seconds": 1} for t in ("No", "Hi", " ")])
    assert offsets(preview.still(folder, 2.5).picture, strip("Hi", 32))


def test_a_still_of_scrolling_digits_starts_at_the_first():
    picture = preview.still(load_folder(BOARDS / "scoreboard", "17171717")).picture
    assert picture.round().sum(axis=1).tolist() == [2, 3, 2, 3, 2, 3]


def test_grey_and_the_settings_reach_the_picture(tmp_path):
    items = [{"text": "Hi", "colour": "#888888"}]
    folder = folder_of(tmp_path, items, GREY, settings={"brightness": 0.5})
    assert preview.still(folder).picture.max() == pytest.approx(0.5 * 8 / 15, abs=0.01)


def test_white_looks_white_whatever_the_white_balance():
    with Rig(BOARDS / "colour") as rig:
        from stpsign import Sign

        with Sign.from_config(rig.config) as sign:
            sign.fill(0xFFFF)
            sign.show()
            rig.settle()
            assert preview.Eye(rig).look() == pytest.approx(np.ones((16, 32, 3)), abs=0.01)


def test_the_picture_comes_from_the_leds_and_the_firmware_reports_a_dead_one(tmp_path, monkeypatch):
    def broken_rig(config, **keywords):
        rig = Rig(config, **keywords)
        rig.panel.inject_pixel((3, 7), "open")
        return rig

    monkeypatch.setattr(preview, "Rig", broken_rig)
    folder = folder_of(tmp_path, [{"text": "Hi", "colour": "black", "background": "white"}])
    playback = preview.still(folder)
    assert playback.picture[7].round().tolist() == [1, 1, 1, 0] + [1] * 28
    assert len(playback.problems) == 1 and "1 faulty LED: (3, 7)" in playback.problems[0]


def test_a_sign_that_cannot_be_built_is_an_error(tmp_path):
    folder = folder_of(tmp_path, None, MATRIX | {"pins": {"oe": 40}})
    with pytest.raises(ValueError, match=r"^[^/]*pin oe is 40"):
        preview.still(folder)


def test_the_frame_rate_is_measured_over_the_frames_that_were_drawn(tmp_path, monkeypatch):
    ticks = iter(range(1000))
    monkeypatch.setattr(preview, "process_time", lambda: next(ticks) / 50)
    assert preview.frames_per_second(folder_of(tmp_path, None), 0.33) == pytest.approx(50)
    assert next(ticks) == 10
