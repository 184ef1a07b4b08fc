"""The picture of a sign that is not wired as its file says is the light that the wiring gives."""

import numpy as np
import pytest

from rigs import pins_of, seen, small
from stpsign import Sign


def stairs(sign_rig, rows, driver_rows=None, actual=None, **keys):
    """Line y has y + 1 LEDs lit."""
    config = small(width=16, scan=4, pins=pins_of("pico") | {"rows": rows}) | keys
    rig = sign_rig(config, actual=actual, allow_violations=True)
    sign = Sign.from_config(config | {"pins": config["pins"] | {"rows": driver_rows or rows}})
    for y in range(4):
        sign.hline(0, y, y + 1, 255)
    sign.show()
    return rig


@pytest.mark.parametrize("board, rows", [("pico", [8, 9]), ("esp32", [25, 26])])
@pytest.mark.parametrize("depth", [1, 3])
def test_two_address_pins_swapped(sign_rig, board, rows, depth):
    pins = pins_of(board) | {"rows": rows}
    actual = {"pins": pins | {"rows": rows[::-1]}}
    rig = stairs(sign_rig, rows, actual=actual, board=board, pins=pins, depth=depth)
    rig.assert_shows("#\n###\n##\n####")


def test_a_driver_that_has_them_swapped(sign_rig):
    stairs(sign_rig, [8, 9], driver_rows=[9, 8]).assert_shows("#\n###\n##\n####")


@pytest.mark.parametrize(
    ("rows", "keys", "actual", "art"),
    [
        ([8, 9], {}, {"row_active": "low"}, "####\n###\n##\n#"),
        ([8, 9], {}, {"pins": {"rows": [8, 20]}}, "###\n####"),
        (
            [8, 9, 10, 11],
            {"row_select": "direct"},
            {"pins": {"rows": [11, 9, 10, 8]}},
            "####\n##\n###\n#",
        ),
    ],
)
def test_other_ways_in_which_rows_differ(sign_rig, rows, keys, actual, art):
    stairs(sign_rig, rows, actual=actual, **keys).assert_shows(art)


@pytest.mark.parametrize(
    "damage",
    [
        ("swap_wires", "rows0", "rows1"),
        ("stick_wire", "rows0", 1),
        ("open_wire", "rows1"),
        ("open_wire", "le"),
        ("stick_wire", "oe", 0),
        ("swap_wires", "le", "oe"),
        ("swap_wires", "oe", "rows0"),
        ("swap_wires", "sdi", "clk"),
    ],
    ids=str,
)
def test_the_picture_agrees_with_an_exposure_and_heals(sign_rig, damage):
    rig = stairs(sign_rig, [8, 9], refresh_hz=1000)
    rig.settle()
    pass_ms = rig.panel.pass_ns / 1e6
    getattr(rig.panel, damage[0])(*damage[1:])
    rig.settle()
    np.testing.assert_allclose(seen(rig), np.minimum(rig.run(2 * pass_ms).pixels, 1), atol=0.01)
    rig.panel.heal()
    rig.assert_shows("#\n##\n###\n####")


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (("open_wire", "dm"), "no wire 'dm': use sdi, clk, le, oe, sdo, rows0, rows1"),
        (("stick_wire", "le", 2), "use 0 or 1"),
        (("swap_wires", "le", "le"), "name two wires"),
    ],
)
def test_a_wrong_wire_is_named(sign_rig, damage, message):
    panel = sign_rig(small(scan=4)).panel
    with pytest.raises(ValueError, match=message):
        getattr(panel, damage[0])(*damage[1:])
