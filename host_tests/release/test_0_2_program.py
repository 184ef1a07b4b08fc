"""A program's `app`, `sign_rig.play`, and the lines that 0.2.0's `stpsign set` sends over USB."""

import json
from pathlib import Path

import pytest

from fake_board import write_folder
from sign_samples import STATIC, reading, show_of

_PROGRAM = """
import asyncio

async def main(app):
    while True:
        await asyncio.sleep(0.02)
        if line := app.values.get("do"):
            del app.values["do"]
            exec(line)
"""


@pytest.fixture
def play(sign_rig):
    def play(show=None, **options):
        write_folder("shop", STATIC, show=show or show_of("Hi"), settings={"program": "mine.py"})
        Path("shop/mine.py").write_text(_PROGRAM)
        return sign_rig.play("shop", **options)

    return play


def after(sign, line, seconds=0.3):
    """What the sign shows, once its program has run `line`."""
    sign.values["do"] = line
    sign.run(seconds=seconds)
    assert "do" not in sign.values
    return reading(sign.rig.art())


def test_messages(play):
    sign = play()
    assert after(sign, "app.message('T')", 4.8) == "T"
    assert after(sign, "pass", 0.6) == "Hi"
    assert after(sign, "app.message({'text': 'H'}, seconds=60)") == "H"
    assert after(sign, "app.message(None)") == "Hi"
    assert after(sign, "app.message('T', 1)") == "T" and after(sign, "pass", 1) == "Hi"


def test_values_and_the_sign(play):
    sign = play({"items": [{"template": "{word}", "missing": "H"}]})
    assert after(sign, "app.values.set('word', 'T', 1)") == "T"
    assert after(sign, "pass", 1) == "H"
    assert after(sign, "app.values.update({'word': 'Hi', 'width': app.sign.width})") == "Hi"
    assert dict(sign.values.items()) == {"word": "Hi", "width": 16}
    assert sorted(sign.values) == ["width", "word"] and len(sign.values) == 2


def test_brightness(play):
    sign = play()
    for setting, level in [(0.5, 0.5), ("off", 0), ("auto", 1)]:
        after(sign, f"app.brightness = {setting!r}; app.values['level'] = app.brightness", 2.5)
        assert sign.values["level"] == level
        assert sign.rig.run(5).pixels.max() == pytest.approx(level, abs=0.02)


def test_a_crash_fails_the_test(play):
    with pytest.raises(AssertionError, match="ZeroDivisionError"):
        after(play(), "1 / 0")


def test_a_crash_is_in_faults_and_main_starts_again(play):
    sign = play(allow_violations=True)
    assert after(sign, "1 / 0", 5.5) == "Hi" and "ZeroDivisionError" in sign.faults[-1]
    assert after(sign, "app.message('T')") == "T"


@pytest.mark.parametrize(("at", "word"), [("2027-05-01 15:00", "T"), ("2027-05-03 15:00", "")])
def test_play_starts_at_a_time(play, at, word):
    assert after(play({"items": [{"text": "T", "when": {"days": "sat"}}]}, at=at), "pass") == word


def test_the_lines_of_set(play, capsys):
    sign = play()

    def answers_to(data):
        sign.rig.board.console.feed(data)
        sign.run(0.3)
        lines = capsys.readouterr().out.splitlines()
        return [line[9:] for line in lines if line.startswith("stpsign> ")]

    values = {"bus": "4", "note": 100 * "x"}
    line = json.dumps({"format": 1, "values": values, "lifetime": 5}).encode() + b"\n"
    assert answers_to(b'#{"unfinished') == answers_to(b"#") == answers_to(line[:128]) == ["ready"]
    assert answers_to(line[128:]) == ["done"] and dict(sign.values.items()) == values
    ready, refusal = answers_to(b'#{"format": 1, "values": {"a b": "1"}}\n')
    assert ready == "ready" and refusal.startswith("refused ") and "a b" in refusal
    assert answers_to(b'#{"format": 1, "values": {"a": "1"}, "lifetime": null}\n')[1] == "done"
    sign.run(5)
    assert dict(sign.values.items()) == {"a": "1"}
