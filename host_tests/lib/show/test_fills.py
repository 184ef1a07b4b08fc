"""Effects, rainbows and gradients in a show, read from the canvas at each `show()`."""

import asyncio
import time
from contextlib import closing
from pathlib import Path

import framebuf
import numpy as np
import pytest

from content_rigs import config, film, lit
from fake_board import write_folder
from rigs import wired_sign
from stpsign._errors import KeyedValueError
from stpsign.effects import Effect
from stpsign.show import Show
from stpsign_host.convert import Target, convert_show
from stpsign_host.folder import load_folder
from stpsign_host.preview._player import Player

FORMATS = {"mono": framebuf.MONO_HLSB, "grey": framebuf.GS8, "colour": framebuf.RGB565}
RED, GREEN, BLUE, WHITE = 0xF800, 0x07E0, 0x001F, 0xFFFF
RED_TO_BLUE = {"gradient": ["red", "blue"]}
BANDS = {"effect": "rainbow"}


class Canvas(framebuf.FrameBuffer):
    """Keeps each picture that is shown, by its time."""

    digits = 0

    def __init__(self, kind="colour", width=16, height=9):
        self.width, self.height, self.format = width, height, FORMATS[kind]
        size = {"mono": width // 8, "grey": width, "colour": 2 * width}[kind] * height
        self.buffer, self.shown = memoryview(bytearray(size)), {}
        super().__init__(self.buffer, width, height, self.format)

    def rgb(self, red, green, blue):
        return red >> 3 << 11 | green >> 2 << 5 | blue >> 3

    def picture(self):
        values = np.frombuffer(self.buffer, "<u2" if self.format == framebuf.RGB565 else "u1")
        values = np.unpackbits(values) if self.format == framebuf.MONO_HLSB else values
        return values.reshape(self.height, -1).astype(int)

    def show(self, wait):
        self.shown[time.ticks_ms()] = self.picture()


@pytest.fixture
def play(sign_rig):
    sign_rig(config())

    def play(item, kind="colour", rounds=1, **defaults):
        canvas = Canvas(kind)
        show = Show({"defaults": {"seconds": 0.2} | defaults, "items": [item]})
        show.values["half"] = 50
        asyncio.run(show.play(canvas, lambda error: pytest.fail(str(error)), rounds))
        blank = next(iter(canvas.shown))
        return {ms: picture for ms, picture in canvas.shown.items() if ms != blank or picture.any()}

    return play


def last(shown):
    return list(shown.values())[-1]


def drawn_at(ms, name, kind="colour", width=16, **options):
    canvas = Canvas(kind, width)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(time, "ticks_ms", lambda: ms)
        Effect(canvas, name, **options).step()
    return canvas.picture()


def is_effect(ms, picture, name, **options):
    """It was drawn just before it was shown."""
    return any((picture == drawn_at(ms - late, name, **options)).all() for late in (0, 1))


@pytest.mark.parametrize("kind", FORMATS)
def test_an_effect_plays_for_its_time_at_its_own_speed(play, kind):
    shown = play({"effect": "plasma", "palette": "ocean", "speed": 3}, kind, speed=200)
    assert 9 <= len(shown) <= 11
    options = {"kind": kind, "palette": "ocean", "speed": 3}
    assert all(is_effect(ms, picture, "plasma", **options) for ms, picture in shown.items())


@pytest.mark.parametrize("item", [BANDS, {"text": " ", "background": BANDS | {"brightness": 1}}])
def test_it_arrives_once_and_goes_round_with_no_seam(play, item):
    shown = play(item, rounds=2, transition="wipe", speed=200)
    times = list(shown)
    assert 850 <= times[-1] - times[0] <= 900
    # The wipe has covered the left edge with the very picture that is due at its end.
    settled = [shown[ms][:, 0] for ms in times if ms > times[0] + 250]
    blues = np.array(settled) & BLUE
    assert abs(np.diff(blues, axis=0)).max() <= 6 < np.ptp(np.array(settled))
    assert is_effect(times[-1], shown[times[-1]], "rainbow")


def test_an_effect_keeps_to_its_zone(play):
    zones = [{"box": [4, 0, 8, 9], "items": [BANDS]}]
    ms, picture = play({"zones": zones}).popitem()
    assert is_effect(ms, picture[:, 4:12], "rainbow", width=8)
    assert not picture[:, :4].any() and not picture[:, 12:].any()


@pytest.mark.parametrize("kind", FORMATS)
@pytest.mark.parametrize("ink", ["rainbow", RED_TO_BLUE], ids=["rainbow", "gradient"])
def test_a_fill_lights_just_the_pixels_of_plain_words(play, kind, ink):
    plain, filled = (last(play({"text": "Hi", "colour": each}, kind)) for each in ("white", ink))
    assert plain.any() and ((filled > 0) == (plain > 0)).all()


def test_a_gradient_runs_from_end_to_end_of_still_words_and_is_shown_once(play):
    (picture,) = play({"text": "H", "colour": RED_TO_BLUE, "background": "green"}).values()
    bar = picture[4][picture[4] != GREEN]
    assert (bar[0], bar[-1], len(bar)) == (RED, BLUE, 5) and (np.diff(bar & BLUE) > 0).all()


def test_a_gradient_runs_from_edge_to_edge_under_a_scroll_and_a_bar(play):
    shown = play({"text": "H", "mode": "scroll", "speed": 50, "colour": RED_TO_BLUE})
    swept = np.max(list(shown.values()), axis=(0, 1))
    assert (swept[0], swept[-1]) == (RED, BLUE)
    bar = last(play({"bar": "half", "colour": RED_TO_BLUE}))
    assert (bar[:, :8] == swept[:8]).all() and not bar[:, 8:].any()


def test_a_rainbow_moves_through_still_words_but_not_a_span_with_its_own_colour(play):
    shown = list(
        play({"text": ["H", {"text": "H", "colour": "red"}], "colour": "rainbow"}).values()
    )
    assert len({picture[:, :8].max() for picture in shown}) > 4
    assert all(set(picture[:, 8:].flat) == {0, RED} for picture in shown)


@pytest.mark.parametrize("kind, white", [("colour", WHITE), ("grey", 255), ("mono", 1)])
@pytest.mark.parametrize("colour", ["white", "black"])
def test_words_over_an_effect_have_an_outline(play, kind, white, colour):
    ink = last(play({"text": "T"}, kind)) > 0
    near = np.any([np.roll(ink, (y, x), (0, 1)) for y in (-1, 0, 1) for x in (-1, 0, 1)], axis=0)
    item = {"text": "T", "colour": colour, "background": BANDS | {"brightness": 1}}
    ms, picture = play(item, kind).popitem()
    inside, edge = (white, 0) if colour == "white" else (0, white)
    assert (picture[ink] == inside).all() and (picture[near & ~ink] == edge).all()
    assert any((picture == drawn_at(ms - n, "rainbow", kind))[~near].all() for n in (0, 1))


def test_a_default_effect_is_dimmed_behind_words_and_leaves_other_things_black(play):
    zones = [{"box": [0, 0, 8, 9], "items": [{"text": " "}]}]
    picture = last(play({"zones": zones}, "grey", background=BANDS, colour="rainbow"))
    assert 90 < picture[:, :8].max() < 128 and not picture[:, 8:].any()


def test_digits_ignore_fills_and_refuse_an_effect(sign_rig):
    wired = wired_sign(sign_rig, {"board": "pico", "chip": "STP16DP05", "digits": 2})
    items = [{"number": 88, "seconds": 0.1, "colour": "rainbow", "background": BANDS}, BANDS]
    errors = []
    (picture,), _ = film(*wired, items, [50], 1, errors.append)
    assert lit(picture).sum() == 14 and "cannot show effects" in str(errors[0])
    with pytest.raises(ValueError, match="cannot show effects"):
        Effect(wired[1], "fire")


def test_a_message_may_be_an_effect(sign_rig):
    write_folder("sign", config(), show={"items": [{"text": " ", "seconds": 60}]})
    rig = sign_rig(config())
    with closing(Player(rig, load_folder(Path("sign")), None, may_fault=False)) as player:
        player.run(0.1)
        assert player._app.state.messages.put("a", BANDS | {"priority": "urgent"}) == []
        pictures = []
        for _ in range(2):
            player.run(0.2)
            pictures.append(lit(rig.picture()))
    assert all(picture.any() for picture in pictures) and (pictures[0] != pictures[1]).any()


def converted(item, folder):
    return convert_show({"items": [item]}, folder, Target(16, 9, "colour"))[0]["items"][0]


def test_the_pc_takes_loose_spellings_inside_a_fill(tmp_path):
    behind = {"Effect": "Fire", "speed": "2", "palette": ["navy", "rgb(0 255 0)"]}
    assert converted({"text": "a", "color": "Rainbow", "background": behind}, tmp_path) == {
        "text": "a",
        "colour": "rainbow",
        "background": {"effect": "fire", "speed": 2, "palette": ["#000080", "#00ff00"]},
    }


@pytest.mark.parametrize(
    "item, key, words",
    [
        ({"effect": "lava"}, "effect", "use one of 'fire', 'fireworks'"),
        ({"effect": "fire", "speed": 40}, "speed", "from 0.1 to 10"),
        ({"effect": "fire", "palette": [255, 0, 0]}, "palette", "a list of 1 to 8 colours"),
        ({"text": "a", "effect": "fire"}, "effect", 'write "background": {"effect": "fire"}'),
        ({"text": "a", "background": "fire"}, "background", 'write "background": {"effect"'),
        ({"text": "a", "background": {}}, "background", "background has no effect"),
        ({"text": "a", "background": BANDS | {"sped": 1}}, "background sped", "mean 'speed'"),
        ({"text": "a", "colour": {"gradient": []}}, "colour gradient", "1 to 8 colours"),
        ({"text": "a", "colour": ["red", "blue"]}, "colour", 'write {"gradient": ["red", "blue"]}'),
        ({"text": [{"text": "a", "colour": "rainbow"}]}, "text 0 colour", "colour must be"),
        ({"image": "a.png", "background": BANDS}, "background", "background must be"),
    ],
)
def test_a_fault_is_found_at_its_key(tmp_path, item, key, words):
    with pytest.raises(KeyedValueError) as caught:
        converted(item, tmp_path)
    assert words in str(caught.value) and " ".join(map(str, caught.value.key[2:])) == key
