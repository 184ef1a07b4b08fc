import json
import re
import sys
from asyncio import sleep
from pathlib import Path

import machine
import pytest

from fake_board import run_firmware
from networked import NETWORK, WIRELESS
from sign_samples import PINS, STATIC, reading, show_of
from signapp._commands import perform, status
from signapp._request import Request
from stpsign._errors import KeyedValueError
from stpsign._formats.clock import to_seconds

BERLIN = "CET-1CEST,M3.5.0,M10.5.0/3"
JULY_NOON = to_seconds(2027, 7, 1, 12)


def test_the_show_draws_nothing_while_it_is_held(start, drive):
    rig = start(show=show_of("Hi"))

    async def script(state):
        await sleep(0.1)
        state.hold()
        state.sign.fill(0)
        state.sign.show()
        state.messages.put("a", {"text": "T", "priority": "urgent", "expires": 10})
        await sleep(20)
        assert not rig.panel.lit
        state.release()
        await sleep(0.1)
        assert reading(rig.art()) == "Hi"

    drive(rig, script)


def test_a_chosen_brightness_beats_the_schedule_until_auto(start, drive):
    rig = start(show=show_of("Hi"), settings={"schedule": {"7:00": 0.8, "12:00": 0.1}})
    machine.RTC().datetime((2027, 3, 1, 0, 11, 59, 59, 0))

    async def script(state):
        await sleep(2)  # into the fade
        for level, light, mode in [(0.5, 0.5, "manual"), ("off", 0, "off"), ("auto", 0.1, "auto")]:
            changes = state.changes
            state.dimming.choose(level)
            state.dimming.choose(level)
            await sleep(3)
            facts = status(state)
            assert rig.run(2).pixels.max() == pytest.approx(light, abs=0.005)
            assert (facts["brightness"], facts["brightness_mode"]) == (light, mode)
            assert state.changes == changes + 1
        for level in (2, -0.1, True, None, "0.5", float("nan"), [1]):
            with pytest.raises(KeyedValueError, match='0 to 1, "off" or "auto"'):
                state.dimming.choose(level)
        assert status(state)["brightness_mode"] == "auto"

    drive(rig, script)


def test_status_and_detect_tell_of_dead_leds(start, drive):
    rig = start()
    rig.board.ticks_start_ms = 2**30 - 5000

    async def script(state):
        await sleep(10.2)
        before, changes = status(state), state.changes
        assert (before["uptime"], before["time"], before["faults"]) == (10, None, [])
        assert before["dead_leds"] == {"count": 0, "places": [], "confirmed": True}
        for place in range(40):
            rig.panel.inject_pixel(divmod(place, 8), "open")
        found = state.self_test.once()
        assert (found["count"], len(found["places"]), found["places"][1]) == (40, 32, [0, 1])
        assert state.self_test.once() == status(state)["dead_leds"] == found
        assert state.changes == changes + 1
        assert "40 faulty LEDs" in status(state)["faults"][0]
        rig.panel.stick_sdo(0)
        assert "SDO" in state.self_test.once()["error"]

    drive(rig, script)


def test_a_sign_without_sdo_cannot_detect(start, drive):
    async def script(state):
        assert status(state)["dead_leds"] is None
        return await perform(state, Request("POST", "detect"))

    pins = {name: gpio for name, gpio in PINS.items() if name != "sdo"}
    reply = drive(start(STATIC | {"pins": pins}), script)
    assert reply.status == 400 and "cannot test" in reply.body["error"]


@pytest.mark.parametrize(
    ("settings", "before", "rule", "rtc", "local"),
    [
        ({"timezone": BERLIN}, None, None, (12, 0), "14:00"),
        ({"timezone": BERLIN}, (17, 33), "JST-9", (12, 0), "14:00"),
        ({}, None, BERLIN, (14, 0), "14:00"),
        ({}, None, None, (12, 0), "12:00"),
        ({}, (17, 33), None, (17, 30), "17:30"),
        ({}, (6, 58), None, (7, 0), "07:00"),
    ],
)
def test_set_time_leaves_the_local_time_right(start, drive, settings, before, rule, rtc, local):
    rig = start(settings=settings)
    if before:
        machine.RTC().datetime((2027, 7, 1, 3, *before, 0, 0))

    async def script(state):
        state.set_time(JULY_NOON, rule)
        with pytest.raises(KeyedValueError):
            state.set_time(-1)
        return status(state)["time"]

    assert drive(rig, script) == f"2027-07-01T{local}:00"
    assert machine.RTC().datetime()[4:6] == rtc


FAULTS = [ValueError, OSError, MemoryError, ImportError, KeyError, RecursionError]


@pytest.mark.parametrize("error", FAULTS)
def test_the_show_plays_if_the_network_cannot_start(start, monkeypatch, error):
    def fail(*_):
        assert not rig.panel.lit
        raise error("no radio")

    rig = start(WIRELESS, show=show_of("Hi"), network=NETWORK)
    for name in [name for name in sys.modules if name.startswith("signapp.net.")]:
        monkeypatch.delitem(sys.modules, name)
        monkeypatch.delattr(name)
    monkeypatch.setattr("network.WLAN", fail)
    assert reading(run_firmware(rig, 100, rig.art)) == "Hi"
    why = "not enough RAM" if error is MemoryError else "no radio"
    assert re.search(why + ".*; playing without the network", Path("sign/log.txt").read_text())
    assert why in sys.modules["signapp.net"].state["wifi"]
    assert not [name for name in sys.modules if name.startswith("signapp.net.")]


@pytest.mark.parametrize("error", FAULTS)
def test_the_message_plays_if_the_show_cannot_be_loaded(start, monkeypatch, error):
    def load(file, real=json.load):
        if file.name.endswith("show.json"):
            raise error("odd")
        return real(file)

    rig = start(show=show_of("Hi"), message={"text": "T"})
    monkeypatch.setattr(json, "load", load)
    assert reading(run_firmware(rig, 100, rig.art)) == "T"
    assert "; playing without the show" in Path("sign/log.txt").read_text()


def test_a_plain_sign_loads_no_command(start, monkeypatch):
    optional = {f"signapp.{name}" for name in ("_commands", "_messages", "_usb", "_program", "net")}
    for name in optional:
        monkeypatch.delitem(sys.modules, name, raising=False)
    run_firmware(start(show=show_of("Hi")), 100)
    assert not optional & sys.modules.keys()
