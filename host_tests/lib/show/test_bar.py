"""Bars, read from the LEDs."""

from contextlib import closing
from pathlib import Path

import numpy as np
import pytest

from content_rigs import config, film, later, lit, on_every_sign, words
from fake_board import write_folder
from rigs import wired_sign
from stpsign._errors import KeyedValueError
from stpsign.show import Show
from stpsign_host.convert import Target, convert_show
from stpsign_host.folder import load_folder
from stpsign_host.preview._player import Player

TANK = {"bar": "tank", "min": 0, "max": 100, "seconds": 1}


def columns(picture):
    """How many are lit, in a picture that must be a solid bar from the left edge."""
    count = int(lit(picture)[0].sum())
    assert (lit(picture) == (np.arange(picture.shape[1]) < count)).all()
    return count


def filmed(sign_rig, item, values, kind="mono", board="pico"):
    """Each value is set in turn, and seen within 100 ms."""
    show = Show({"items": [item | {"seconds": 0.1 * len(values) + 0.1}]})
    changes = [(100 * n, lambda v=v: show.values.set("tank", v)) for n, v in enumerate(values)]
    times = [100 * n + 90 for n in range(len(values))]
    return film(*wired_sign(sign_rig, config(kind, board)), show, times, beside=later(*changes))[0]


@on_every_sign
def test_it_follows_its_value_and_stops_at_both_ends(sign_rig, kind, board):
    pictures = filmed(sign_rig, TANK, [50, 250, -3, 25], kind, board)
    assert list(map(columns, pictures)) == [8, 16, 0, 4]


@pytest.mark.parametrize(
    "ends, expected",
    [
        ((0, 100), {3: 0, 3.2: 1, 96: 15, 97: 16, " 12.5": 2, 10**150: 16}),
        ((0, 100), {100: 16, None: 0, "100": 16, "due": 0, 99: 16, "inf": 0, "nan": 0}),
        ((-20, 60), {-20: 0, 0: 4, "-10": 2}),
        ((0.25, 0.75), {0.5: 8, 1: 16}),
    ],
)
def test_it_fills_to_the_nearest_pixel_and_is_empty_without_a_number(sign_rig, ends, expected):
    pictures = filmed(sign_rig, TANK | {"min": ends[0], "max": ends[1]}, list(expected))
    assert list(map(columns, pictures)) == list(expected.values())


def test_it_has_its_colours(sign_rig):
    (picture,) = filmed(sign_rig, TANK | {"colour": "red", "background": "blue"}, [25], "colour")
    assert ((picture > 0) == [[1, 0, 0]] * 4 + [[0, 0, 1]] * 12).all()


def test_it_blinks_lasts_its_time_and_empties_when_its_value_expires(sign_rig):
    wired, show = wired_sign(sign_rig, config()), Show({"items": [TANK | {"blink": True}]})
    show.values.set("tank", 50, lifetime=1.2)
    pictures, took = film(*wired, show, [450, 550, 1100, 1400], rounds=2)
    assert list(map(columns, pictures)) == [8, 0, 8, 0]
    assert took == pytest.approx(2000, abs=20)


def test_in_a_zone_it_fills_its_own_box(sign_rig):
    zones = [
        {"box": [0, 0, 7, 8], "items": [{"text": "T"}]},
        {"box": [8, 2, 8, 3], "items": [TANK]},
    ]
    wired, show = wired_sign(sign_rig, config()), Show({"items": [{"zones": zones}]})
    show.values["tank"] = 75
    (picture,), _ = film(*wired, show, [100])
    assert words([picture], slice(0, 7)) == ["T"]
    assert columns(picture[2:5, 8:]) == 6 and lit(picture[:, 7:]).sum() == 18


def test_digits_refuse_it_on_the_board_and_on_the_pc(sign_rig):
    cause = "a 7-segment sign cannot show bars: remove the item"
    rig, sign = wired_sign(sign_rig, {"board": "pico", "chip": "STP16DP05", "digits": 4})
    errors = []
    film(rig, sign, [TANK], [], on_error=errors.append)
    assert list(map(str, errors)) == [f"show, item 1: {cause}"]
    with pytest.raises(KeyedValueError, match=f"^message: {cause}"):
        Show.from_message("1").check(TANK, sign)
    with pytest.raises(KeyedValueError, match=f"^show.json, item 1: {cause}"):
        convert_show({"items": [TANK]}, ".", Target(8, 4, "digits"))


@pytest.mark.parametrize(
    "change, key, cause",
    [
        ({"bar": "{tank}"}, "bar", "a value's name with no braces"),
        ({"bar": 5}, "bar", "a value's name"),
        ({"max": 0}, "max", "min is 0 and max 0: make max the higher"),
        ({"min": "low"}, "min", "use a number"),
        ({"colour": "black"}, "colour", "colour and background are the same"),
        ({"font": "sans"}, "font", "font does not apply to bar items"),
    ],
)
def test_a_fault_has_its_key(change, key, cause):
    with pytest.raises(KeyedValueError, match=cause) as caught:
        convert_show({"items": [TANK | change]}, ".", Target(16, 8, "mono"))
    assert caught.value.key == ("items", 0, key)


def test_the_pc_takes_its_usual_spellings():
    loose = {"Bar": "tank", "MAX": "2,5", "color": "Lime", "seconds": "1 min"}
    show, files = convert_show({"items": [loose]}, ".", Target(16, 8, "colour"))
    assert show["items"] == [{"bar": "tank", "max": 2.5, "colour": "#00ff00", "seconds": 60}]
    assert not files


def test_a_message_may_be_one(sign_rig):
    write_folder("sign", config(), show={"items": [{"text": "T", "seconds": 60}]})
    rig = sign_rig(config())
    with closing(Player(rig, load_folder(Path("sign")), None, may_fault=False)) as player:
        player.values["tank"] = 25
        player.run(0.1)
        assert player._app.state.messages.put("a", TANK | {"priority": "urgent"}) == []
        player.run(0.1)
        assert columns(rig.picture()) == 4
