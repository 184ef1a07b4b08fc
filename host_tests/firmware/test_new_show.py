"""A show that replaces the one that is playing."""

import json
import os
from asyncio import sleep
from pathlib import Path

import pytest

from fake_board import run_firmware
from sign_samples import STATIC, reading, show_of
from signapp._commands import perform
from signapp._request import Request

LONG = {"items": [{"text": "Hi", "seconds": 600}]}


def put(state, show):
    body = show if isinstance(show, bytes) else json.dumps(show).encode()
    return perform(state, Request("PUT", "show", body))


def test_values_messages_and_the_clock_outlast_the_show(start, drive):
    rig = start(show=LONG, settings={"days": ["H"] * 7})

    async def script(state):
        state.values["letter"] = "T"
        state.set_time(86400)
        state.messages.put("a", {"text": "Hi"})
        await sleep(0.1)
        items = [{"template": "{letter}"}, {"clock": "%a"}]
        assert (await put(state, {"defaults": {"seconds": 1}, "items": items})).status == 200
        seen = []
        for seconds in (0.1, 1, 1):
            await sleep(seconds)
            seen.append(reading(rig.art()))
        return seen

    assert drive(rig, script) == ["T", "H", "Hi"]


@pytest.mark.parametrize("files", [{}, {"show": LONG}, {"show": LONG, "message": {"text": "H"}}])
def test_it_plays_at_once_and_after_a_restart(start, drive, files):
    rig = start(**files)

    async def script(state):
        await sleep(0.1)
        await put(state, show_of("T"))
        await sleep(0.05)
        return reading(rig.art())

    assert drive(rig, script) == "T"
    assert reading(run_firmware(rig, 100, rig.art)) == "T"


def test_an_urgent_message_stays_in_front(start, drive):
    rig = start(show=LONG)

    async def script(state):
        state.messages.put("a", {"text": "H", "priority": "urgent", "expires": 2})
        await put(state, show_of("T"))
        await sleep(1)
        assert reading(rig.art()) == "H"
        await sleep(1.5)
        assert reading(rig.art()) == "T"

    drive(rig, script)


@pytest.mark.parametrize(
    ("show", "words", "key"),
    [
        (b'{"items": [{"text": "T"} {}]}', "show.json, line 1, column 26", []),
        (b"\xff\xfe{\0", "UTF-8", []),
        ({"items": []}, "empty", ["items"]),
        ({"format": 2, "items": [{"text": "T"}]}, "upgrade", ["format"]),
        ({"items": [{"text": "T"}, {"text": "T", "speed": 0}]}, "item 2", ["items", 1, "speed"]),
        ({"items": [{"image": "gone.sti"}]}, "gone.sti", ["items", 0, "image"]),
        ({"items": [{"text": "T", "font": "../boot.py"}]}, "outside", ["items", 0, "font"]),
        (LONG | {"defaults": {"font": "/boot.py"}}, "outside", ["defaults", "font"]),
    ],
)
def test_a_bad_show_leaves_the_old_one_playing_and_stored(start, drive, show, words, key):
    rig = start(show=LONG)

    async def script(state):
        await sleep(0.1)
        before = {path: path.read_bytes() for path in Path("sign").iterdir()}
        reply = await put(state, show)
        assert (reply.status, reply.body["key"]) == (400, key) and words in reply.body["error"]
        await sleep(0.1)
        assert reading(rig.art()) == "Hi"
        assert {path: path.read_bytes() for path in Path("sign").iterdir()} == before

    drive(rig, script)


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a device that is always full")
def test_a_full_flash_is_named(start, drive):
    async def script(state):
        os.symlink("/dev/full", "sign/show.json.new")
        return await put(state, show_of("T"))

    reply = drive(start(show=LONG), script)
    assert reply.status == 507 and json.loads(Path("sign/show.json").read_text()) == LONG


def test_the_reply_names_what_cannot_be_drawn(start, drive):
    reply = drive(start(STATIC), lambda state: put(state, show_of("a中")))
    assert reply.body == {"warnings": ["the sign cannot draw 中"]}
