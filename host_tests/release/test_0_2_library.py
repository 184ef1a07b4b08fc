"""What 0.2.0's manual added on the library and the rig."""

import asyncio
import time
import zlib

import machine
import pytest

from sign_samples import STATIC, reading, show_of
from stpsign import Sign
from stpsign.show import Show
from stpsign.text import Font, Scroller
from stpsign_host.shim import RegisterMap

COLOUR = {"board": "pico", "chip": "STP16DP05", "width": 16, "height": 8, "colours": "grb"}


@pytest.fixture
def rig(sign_rig):
    return sign_rig(STATIC)


@pytest.fixture
def sign(rig):
    return Sign.from_config(STATIC)


def while_playing(show, sign, script):
    async def run():
        task = asyncio.create_task(show.play(sign, pytest.fail))
        await asyncio.sleep_ms(100)
        await script()
        task.cancel()

    asyncio.run(run())


def test_a_pause_is_dark_and_the_picture_returns(rig, sign):
    with sign.paused():
        sign.pixel(1, 0, 1)
        sign.show()
        rig.assert_dark()
        machine.lightsleep(10)
        machine.freq(200_000_000)
    rig.assert_shows(".#")


def test_leds_names_each_one(sign):
    leds = list(sign.leds())
    assert [(row, channel) for row, channel, _ in leds] == [(0, n) for n in range(128)]
    assert leds[19][2] == (3, 1)


def test_a_fonts_glyphs():
    assert Font().lacks("a☃é☃") == "☃"
    assert [glyph.rstrip(b"\0") for glyph in Font().glyphs("T")] == [b"\x01\x01\x7f\x01\x01"]


def test_a_scroller_runs_rightwards_in_its_box(rig, sign):
    sign.pixel(0, 0, 1)
    scroller = Scroller(sign, "T", speed=10, y=0, direction="right", box=(4, 1, 10, 7))
    scroller.step()
    time.sleep_ms(750)
    scroller.step()
    sign.show()
    rig.assert_shows("#\n.....#####" + 6 * "\n.......#")


def test_a_shows_values_and_next_item(rig, sign):
    show = Show({"items": [{"template": "{word}", "seconds": 60}, *show_of("Hi")["items"]]})
    show.values["word"] = "T"

    async def script():
        assert reading(rig.art()) == "T"
        show.values.update({"word": "H"}, lifetime=1)
        await asyncio.sleep_ms(200)
        assert reading(rig.art()) == "H"
        show.next_item()
        await asyncio.sleep_ms(60)
        assert reading(rig.art()) == "Hi"
        await asyncio.sleep(1)
        assert "word" not in show.values

    while_playing(show, sign, script)


@pytest.mark.parametrize(("pattern", "word"), [("%a", "T"), ("%b", "H")])
def test_localise(rig, sign, pattern, word):
    machine.RTC().datetime((2027, 5, 31, 0, 22, 30, 0, 0))  # in Berlin, Tuesday 1 June
    show = Show({"items": [{"clock": pattern}]})
    show.localise("CET-1CEST,M3.5.0,M10.5.0/3", list("xTxxxxx"), list("xxxxxHxxxxxx"))
    asyncio.run(show.play(sign, pytest.fail, rounds=1))
    assert reading(rig.art()) == word


def test_spans_have_their_own_colour_and_blink(sign_rig):
    rig, seen = sign_rig(COLOUR), []
    spans = [{"text": "T", "colour": "red", "blink": True}, "H"]

    async def script():
        for _ in range(2):
            seen.append(set(rig.art()) - set(".\n"))
            await asyncio.sleep_ms(500)

    show = Show({"items": [{"text": spans, "colour": "blue"}]})
    while_playing(show, Sign.from_config(COLOUR), script)
    assert seen == [{"R", "B"}, {"B"}]


# The CRC of the order in which the release drove the LEDs: a change would scramble a built sign.
WIRINGS = {
    "hub75-32x16": 0x786C1D2C,
    "hub75-32x32": 0x2D363339,
    "hub75-64x32": 0xF594B0E3,
    "hub75-64x64": 0x200996D4,
    "hub75-32x16-s4": 0xB0C13FCC,
    "hub75-32x32-s8": 0x5D6B9EB7,
    "hub75-64x32-s8": 0x0D513585,
    "hub75-64x64-s16": 0xC54E2A6F,
    "p10": 0x22D3F31D,
    "hub08-64x16": 0x4F6F7F25,
    "hub08-64x32": 0x18E13206,
    "hub08-64x16-rg": 0x1066A1B9,
    "hub08-64x32-rg": 0xB56EF46A,
}


@pytest.mark.parametrize("module", WIRINGS)
def test_a_modules_wiring(sign_rig, module):
    config = {"board": "pico", "module": module}
    sign_rig(config)
    leds = [(row, channel, *pixel) for row, channel, pixel in Sign.from_config(config).leds()]
    assert zlib.crc32(repr(leds).encode()) == WIRINGS[module]


@pytest.mark.parametrize(
    "keys",
    [
        {"chip": "74HC595", "data_active": "low", "drive_ma": 4},
        {"chip": "TPIC6B595", "board": "pico2_w", "oe_active": "high", "level_shifter": True},
        {"chip": "ICN2037", "colours": "rg", "colour_by": "chip"},
        {"chip": "FM6126A", "colours": "rgb", "colour_by": "lane", "lanes": 3},
    ],
    ids=lambda keys: keys["chip"],
)
def test_new_keys_of_the_sign_file(sign_rig, keys):
    config = {"board": "pico", "width": 16, "height": 2} | keys
    rig, sign = sign_rig(config), Sign.from_config(config)
    sign.pixel(3, 1, sign.rgb(255, 0, 0))
    sign.show()
    rig.assert_shows(".\n...R" if "colours" in keys else ".\n...#")


def test_a_rig_can_differ_from_its_sign_file(sign_rig):
    config = {"board": "pico", "module": "p10"}
    rig, sign = sign_rig(config, actual={"data_active": "high"}), Sign.from_config(config)
    sign.fill(1)
    sign.pixel(1, 0, 0)
    sign.show()
    rig.assert_shows(".#")


def test_sensors_on_the_rig(rig):
    board = rig.board
    board.i2c[0x68] = RegisterMap({0x00: b"\x00\x30\x09", 0x11: 21})
    board.i2c[16, 0x48] = RegisterMap({0: 0x1900}, width=2, size=256)
    bus = machine.I2C(0, scl=17, sda=16)
    bus.writeto_mem(0x68, 1, b"\x31")
    assert (bus.readfrom_mem(0x68, 0x11, 1), board.i2c[0x68][1]) == (b"\x15", 0x31)
    assert bus.readfrom_mem(0x48, 0, 2) == b"\x19\x00"

    board.uart[0].feed(b"$GPRMC\r\n")
    uart = machine.UART(0, 9600, tx=12, rx=13, timeout=50)
    assert uart.readline() == b"$GPRMC\r\n"
    uart.write(b"AT")
    assert board.uart[0].written == b"AT"

    board.unique_id, board.temperature = b"12345678", 27
    assert machine.unique_id() == b"12345678"
    assert machine.ADC(4).read_u16() * 3.3 / 65535 == pytest.approx(0.706, abs=0.002)
