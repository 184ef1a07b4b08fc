"""A stock Pico W's free heap is small and in pieces. Here real MicroPython's is made so."""

import json
from asyncio import sleep
from contextlib import ExitStack
from pathlib import Path

import pytest

from networked import Observer, running, until
from stpsign_lab.broker import Broker

ADVICE = "the sign is short of memory: try again, send less, or remove a message"
GAP_BYTES = 1800
TEXT = "Back at two o'clock. " * 4
IDS = "abcdefghijklmnop"
# Fills the heap with pieces, and frees every third.
CUT_UP = f"""
gc.collect()
ballast = [None] * 2000
try:
    for at in range(2000):
        ballast[at] = b"x" * {GAP_BYTES}
except MemoryError:
    pass
for at in range(0, 2000, 3):
    ballast[at] = None
gc.collect()
"""


@pytest.fixture
def sign(tmp_path):
    show = {"items": [{"text": " ", "seconds": 600}]}
    with ExitStack() as stack:
        broker = stack.enter_context(Broker())
        mqtt = {"host": "127.0.0.1", "port": broker.port}
        other = stack.enter_context(Observer(broker.port))
        sign = stack.enter_context(running("unix", tmp_path, show=show, mqtt=mqtt))
        sign.other = other
        until(lambda: other.last("door/online"))
        yield sign


def cut_up(sign):
    sign.evaluate(f"exec({CUT_UP!r}, globals())")


@pytest.mark.micropython
def test_a_message_that_finds_no_gap_is_refused_with_advice_and_changes_nothing(sign):
    sign.request("PUT", "/api/messages/a", {"text": "T"})
    cut_up(sign)
    body = {"template": "{a:>99}" * 30}  # short on the wire, and long once it is filled in
    assert sign.request("PUT", "/api/messages/a", body) == (503, {"error": ADVICE})
    sign.other.publish("door/messages/b", body)
    assert until(lambda: sign.other.last("door/errors"))["error"] == ADVICE
    assert sign.get("messages") == {"a": {"text": "T"}}


@pytest.mark.micropython
def test_messages_that_came_one_by_one_can_be_listed_and_kept(sign, tmp_path):
    body = {"text": TEXT, "keep": True}
    sign.request("PUT", "/api/messages/a", body)
    sign.evaluate("setattr(sys.modules['signapp._messages'], '_WRITE_MS', 1)")
    cut_up(sign)
    for id in IDS:
        assert sign.request("PUT", "/api/messages/" + id, body)[0] == 200
    assert sign.get("messages") == dict.fromkeys(IDS, body)
    kept = tmp_path / "sign" / "kept.json"
    until(lambda: len(json.loads(kept.read_text())["messages"]) == len(IDS))
    assert kept.stat().st_size > GAP_BYTES


@pytest.mark.micropython
def test_an_item_that_finds_no_gap_is_skipped_and_plays_when_there_is_one(tmp_path):
    lit = {"text": " ", "background": "white", "colour": "black"}
    show = {"defaults": {"seconds": 0.1}, "items": [{"text": " " * 1990 + "a"}, lit]}
    with running("unix", tmp_path, show=show) as sign:
        cut_up(sign)
        (fault,) = until(lambda: sign.get("status")["faults"])
        assert "item 1: not enough memory" in fault
        until(lambda: sign.get("picture")["data"].startswith("////"))
        sign.evaluate("ballast.clear()")
        until(lambda: not sign.get("picture")["data"].startswith("////"))


def exhausted(*_):
    raise MemoryError


class TestOnTheShim:
    """These need pins, or a failure at one step, so the step is made to fail."""

    def test_a_failed_write_leaves_the_old_file_and_is_tried_again(self, start, drive, monkeypatch):
        def kept_ids():
            return [one["id"] for one in json.loads(Path("sign/kept.json").read_text())["messages"]]

        async def script(state):
            state.messages.put("a", {"text": "T", "keep": True})
            with monkeypatch.context() as short:
                short.setattr(json, "dump", exhausted)
                state.messages.put("b", {"text": "H", "keep": True})
            assert kept_ids() == ["a"] and "lose the kept messages" in state.log.recent[-1]
            await sleep(0.2)
            assert kept_ids() == ["a", "b"]

        drive(start(), script)

    @pytest.mark.parametrize("step", ["signapp._files.read", "stpsign._detection.Report.describe"])
    def test_a_dead_led_is_reported_without_the_log_or_its_pin(
        self, start, drive, monkeypatch, step
    ):
        rig = start()

        async def script(state):
            monkeypatch.setattr(step, exhausted)
            rig.panel.inject_pixel((15, 7))
            assert state.self_test.once()["places"] == [[15, 7]]
            assert state.log.recent[-1].startswith("self-test: 1 faulty LED: (15, 7)")

        drive(rig, script)

    def test_a_self_test_that_cannot_run_gives_no_all_clear(self, start, drive, monkeypatch):
        async def script(state):
            monkeypatch.setattr(type(state.sign), "detect", exhausted)
            found = state.self_test.once()
            assert "not enough memory" in found["error"] and not found["confirmed"]

        drive(start(), script)
