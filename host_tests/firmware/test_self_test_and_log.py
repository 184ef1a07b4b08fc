import sys
import time
from pathlib import Path

import machine
import pytest

from fake_board import run_firmware
from sign_samples import PINS, STATIC, reading

STILL = {"items": [{"text": "Hi", "seconds": 86400}]}
MINUTE_MS = 60_000


def entries():
    path = Path("sign/log.txt")
    return [line[17:] for line in path.read_text().splitlines()[1:]] if path.exists() else []


def test_a_dead_led_is_logged_once_over_several_starts(start):
    rig = start(show=STILL)
    machine.RTC().datetime((2027, 3, 1, 0, 9, 30, 0, 0))
    rig.panel.inject_pixel((3, 7), "open")
    for _ in range(2):
        assert reading(run_firmware(rig, 100, rig.art)) == "Hi"
    assert Path("sign/log.txt").read_text().splitlines() == [
        "stpsign log, format 1",
        "2027-03-01 09:30 self-test: 1 faulty LED: (3, 7) chip 7 OUT3 (pin 8)",
    ]


def test_the_test_at_intervals_logs_changes_and_keeps_the_picture(start):
    rig = start(show={"items": [{"text": "Hi", "seconds": 70}]}, settings={"self_test_minutes": 10})
    events = {15: lambda: rig.panel.inject_pixel((0, 0), "open"), 35: rig.panel.heal}
    minutes = iter(range(5, 100, 5))
    rig.every(5 * MINUTE_MS, lambda: events.get(next(minutes), lambda: None)())
    assert reading(run_firmware(rig, 62 * MINUTE_MS, rig.art)) == "Hi"
    assert [entry[:22] for entry in entries()] == ["self-test: 1 faulty LE", "self-test: no faults"]


@pytest.fixture
def tests_of(start, monkeypatch):
    """Plays items, and gives the second of each self-test after the first, and the LEDs lit."""
    from stpsign import Sign

    def tests_of(items, seconds, sign=STATIC):
        rig, tests = start(sign, show={"items": items}, settings={"self_test_minutes": 1}), []
        detect = Sign.detect

        def noting(sign):
            tests.append((rig.board.scheduler.now / 1e9, sum(map(int.bit_count, sign.buffer))))
            return detect(sign)

        monkeypatch.setattr(Sign, "detect", noting)
        run_firmware(rig, 1000 * seconds)
        return tests[1:]

    return tests_of


def test_a_test_that_falls_due_waits_for_the_item_to_end(tests_of):
    tests = tests_of([{"text": "Hi", "seconds": 50}, {"text": "T", "seconds": 35}], 130)
    assert [round(second) for second, _ in tests] == [85]


def test_an_endless_scroll_is_tested_between_two_passes(tests_of):
    ((second, lit),) = tests_of([{"text": "HHHHH", "speed": 2, "seconds": 86400}], 400)
    assert second > 360 and lit == 0


def test_an_endless_picture_is_tested_in_the_end(tests_of):
    ((second, lit),) = tests_of(STILL["items"], 400)
    assert second > 360 and lit


@pytest.mark.parametrize(("free", "is_kept"), [(100_000, True), (14_000, False)])
def test_a_short_heap_gives_the_test_the_ram_of_idle_code(start, monkeypatch, free, is_kept):
    from stpsign import Sign

    items = [{"text": text, "seconds": 65, "transition": "roll"} for text in ("T", "Hi")]
    rig, kept = start(show={"items": items}, settings={"self_test_minutes": 1}), []
    rig.board.mem_free, detect = free, Sign.detect
    for name in list(sys.modules):  # other tests hold on to these
        if name.startswith(("stpsign._kinds.", "stpsign._scenes.transitions", "stpsign.image")):
            package, _, module = name.rpartition(".")
            monkeypatch.setitem(sys.modules, name, sys.modules[name])
            monkeypatch.setattr(sys.modules[package], module, sys.modules[name], raising=False)

    def noting(sign):
        kept.append("stpsign._scenes.transitions" in sys.modules)
        return detect(sign)

    monkeypatch.setattr(Sign, "detect", noting)
    assert reading(run_firmware(rig, 70_000, rig.art)) == "Hi"
    assert kept[1:] == [is_kept] and entries() == []


def test_the_code_that_detects_leaves_ram_after_each_test(start, monkeypatch):
    monkeypatch.delitem(sys.modules, "stpsign._detection", raising=False)
    rig = start(show=STILL)
    rig.panel.inject_pixel((15, 7))
    assert not run_firmware(rig, 100, lambda: "stpsign._detection" in sys.modules)
    assert "1 faulty LED" in entries()[0]


def test_a_broken_chain_is_logged_as_that(start):
    rig = start(show=STILL)
    rig.panel.stick_sdo(0)
    assert reading(run_firmware(rig, 300, rig.art)) == "Hi"
    assert "the chain is broken" in entries()[0]


@pytest.mark.parametrize(
    ("sign", "settings"),
    [(STATIC, {"self_test": False}), (STATIC | {"pins": PINS | {"sdo": None}}, {})],
)
def test_there_is_no_self_test_if_it_is_off_or_impossible(start, sign, settings):
    rig = start(sign, show=STILL, settings=settings)
    rig.panel.inject_pixel((0, 0), "open")
    assert run_firmware(rig, 100)
    assert entries() == []


def test_the_log_is_bounded_in_size_and_in_writes_a_day(start):
    from signapp._log import Log

    start()
    log = Log("sign")
    for number in range(100):
        log.record(f"fault {number}")
    assert entries() == [f"fault {number}" for number in range(24)]
    time.sleep(86400)
    for number in range(100):
        log.record(f"{number} " + "é\n" * 500)
    assert Path("sign/log.txt").stat().st_size <= 4096
    assert entries()[-1].startswith("23 é é") and "fault 0" not in entries()


def test_a_damaged_log_starts_afresh(start):
    from signapp._log import Log

    start()
    Path("sign/log.txt").write_bytes(b"\xff\xfe\n\xff\n")
    Log("sign").record("new")
    assert entries() == ["new"]


def test_a_flash_that_takes_no_writes_does_not_stop_the_show(start, capsys):
    rig = start(show=STILL, settings={"watchdog": True})
    for name in ("log", "dark", "watchdog"):
        Path(f"sign/{name}.txt.new").mkdir()
    assert reading(run_firmware(rig, 100, rig.art)) == "Hi"
    assert "watchdog: off" in capsys.readouterr().out
