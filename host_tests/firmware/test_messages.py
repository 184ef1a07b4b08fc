from asyncio import sleep
from pathlib import Path

import machine
import pytest

from sign_samples import DIGITS, STATIC, reading, show_of
from stpsign._errors import KeyedValueError
from stpsign._formats.clock import to_seconds

LONG = {"items": [{"text": "Hi", "seconds": 600}]}
BRIEF = {"defaults": {"seconds": 1}, "items": [{"text": "Hi"}]}
URGENT = {"text": "T", "priority": "urgent", "seconds": 600}
BERLIN = {"timezone": "CET-1CEST,M3.5.0,M10.5.0/3"}
KEPT = Path("sign/kept.json")


async def watch(rig, *waits):
    """The word that is up after each wait."""
    seen = []
    for seconds in waits:
        await sleep(seconds)
        seen.append(reading(rig.art()))
    return seen


def set_clock(hour, minute=0, second=0):
    machine.RTC().datetime((2027, 7, 1, 3, hour, minute, second, 0))


@pytest.fixture
def writes(start, monkeypatch):
    """The messages in each write of kept.json."""
    from signapp import _files

    write, made = _files.write, []

    def count(path, data):
        if path.endswith(KEPT.name):
            made.append(data["messages"])
        return write(path, data)

    monkeypatch.setattr(_files, "write", count)
    return made


def test_ordinary_messages_join_the_playlist_and_leave_it(start, drive, writes):
    rig = start(show=BRIEF)

    async def script(state):
        await sleep(0.1)
        assert state.messages.put("a", {"text": "T"}) == []
        state.messages.put("b", {"text": "H"})
        assert await watch(rig, 0.4, 1, 1, 1, 1) == ["Hi", "T", "H", "Hi", "T"]
        assert state.messages.remove("a") and not state.messages.remove("a")
        assert await watch(rig, 0.05, 1, 1) == ["H", "Hi", "H"]
        assert state.messages.bodies() == {"b": {"text": "H"}}

    drive(rig, script)
    assert not writes


def test_an_urgent_message_takes_over_at_once_and_goes_mid_item(start, drive):
    rig = start(show=LONG)

    async def script(state):
        await sleep(1)
        state.messages.put("a", URGENT | {"expires": 4})
        assert await watch(rig, 0.02) == ["T"]
        state.messages.put("b", URGENT | {"text": "H", "expires": 1})
        assert await watch(rig, 0.02, 1.15, 2.7, 0.3) == ["H", "T", "T", "Hi"]
        assert state.messages.bodies() == {}

    drive(rig, script)


def test_an_urgent_message_is_shown_outside_the_shows_hours(start, drive):
    rig = start(show=LONG | {"defaults": {"when": {"dates": "2001-01-01"}}})

    async def script(state):
        state.messages.put("a", URGENT)
        assert await watch(rig, 0.2) == ["T"]

    drive(rig, script)


def test_frequent_urgent_messages_leave_every_item_its_turn(start, drive):
    rig = start(show=show_of("Hi", "H"))

    async def script(state):
        seen = []
        for _ in range(3):
            seen += await watch(rig, 1)
            state.messages.put("a", URGENT | {"expires": 0.5})
        return seen

    assert drive(rig, script) == ["Hi", "H", "Hi"]


def test_a_message_replaces_the_greeting(start, drive):
    rig = start()

    async def script(state):
        await sleep(1)
        state.messages.put("a", {"text": "T"})
        assert await watch(rig, 0.05, 5, 5) == ["T"] * 3

    drive(rig, script)


def test_the_same_body_again_changes_nothing(start, drive, writes):
    rig, body = start(show=LONG), URGENT | {"keep": True, "expires": 2}

    async def script(state):
        state.messages.put("a", body)
        changes = state.changes
        await sleep(1.5)
        state.messages.put("a", dict(body))
        assert state.changes == changes and len(writes) == 1
        assert await watch(rig, 0.7) == ["Hi"] and not KEPT.exists()

    drive(rig, script)


@pytest.mark.parametrize(
    "expires",
    ["2027-07-01T12:00:05Z", "2027-07-01 14:00:05", "2027-07-01T06:30:05.250-05:30"],
)
def test_a_message_ends_at_its_time_and_does_not_come_back(start, drive, expires):
    rig = start(show=LONG, settings=BERLIN)
    set_clock(12)

    async def script(state):
        assert state.messages.put("a", URGENT | {"expires": expires}) == []
        assert await watch(rig, 4.8, 0.9) == ["T", "Hi"]
        state.messages.put("a", URGENT)
        assert "past" in state.messages.put("a", URGENT | {"expires": expires})[0]
        assert await watch(rig, 0.05) == ["Hi"] and not state.messages.bodies()

    drive(rig, script)


@pytest.mark.parametrize(("hour", "word"), [(11, "T"), (13, "Hi")])
def test_a_message_with_a_time_waits_for_the_clock(start, drive, hour, word):
    rig = start(show=LONG)

    async def script(state):
        assert "waits" in state.messages.put("a", URGENT | {"expires": "2027-07-01T12:00Z"})[0]
        assert await watch(rig, 1) == ["Hi"]
        state.set_time(to_seconds(2027, 7, 1, hour), "JST-9")
        assert await watch(rig, 1) == [word]

    drive(rig, script)


@pytest.mark.parametrize(
    ("first", "later", "words"),
    [
        ((12,), (12, 0, 50), ["T", "Hi", "Hi"]),
        ((12,), (13,), ["Hi", "Hi", "Hi"]),
        ((12,), None, ["T", "T", "Hi"]),
        (None, None, ["T", "T", "Hi"]),
    ],
)
def test_a_kept_message_keeps_its_end_through_a_restart(start, drive, first, later, words):
    async def put(state):
        state.messages.put("a", URGENT | {"keep": True, "expires": 60})
        state.messages.put("b", URGENT | {"text": "H"})

    def power_on(time):
        rig = start(show=LONG, settings=BERLIN)
        if time:
            set_clock(*time)
        return rig

    drive(power_on(first), put)
    rig = power_on(later)
    assert drive(rig, lambda _: watch(rig, 0.1, 11, 50)) == words


@pytest.mark.parametrize(("hour", "word"), [(12, "T"), (13, "Hi")])
def test_a_kept_message_is_shown_until_a_lost_clock_is_found(start, drive, hour, word):
    async def put(state):
        state.messages.put("a", URGENT | {"keep": True, "expires": 600})

    async def script(state):
        assert await watch(rig, 1) == ["T"]
        state.set_time(to_seconds(2027, 7, 1, hour))
        assert await watch(rig, 1) == [word]

    rig = start(show=LONG, settings=BERLIN)
    set_clock(12)
    drive(rig, put)
    rig = start(show=LONG, settings=BERLIN)
    drive(rig, script)


@pytest.mark.parametrize("end_hour", [0, 1])
def test_a_kept_message_ends_at_the_right_one_of_two_equal_local_times(start, drive, end_hour):
    """On 31 October 2027 it is 02:30 in Berlin at 00:30 UTC, and again at 01:30."""

    async def put(state):
        state.messages.put("a", URGENT | {"keep": True, "expires": 3600 * end_hour + 1800})

    def power_on(hour, minute, second):
        rig = start(show=LONG, settings=BERLIN)
        machine.RTC().datetime((2027, 10, 31, 6, hour, minute, second, 0))
        return rig

    drive(power_on(0, 0, 0), put)
    rig = power_on(end_hour, 29, 57)
    assert drive(rig, lambda _: watch(rig, 1, 3)) == ["T", "Hi"]


def test_writes_are_rationed_and_the_last_is_not_lost(start, drive, writes):
    async def script(state):
        for number in range(200):
            state.messages.put("a", {"number": number, "keep": True})
            await sleep(0.35)
        assert len(writes) == 6

    drive(start(show=LONG), script)
    assert writes[-1] == [{"id": "a", "body": {"number": 199, "keep": True}}]


@pytest.mark.parametrize("kept", ["{", {"format": 2}, {"messages": 5}, {"messages": [{"id": 1}]}])
def test_damaged_kept_messages_are_logged(start, drive, kept):
    rig = start(show=LONG, kept=kept)
    assert drive(rig, lambda _: watch(rig, 0.1)) == ["Hi"]
    assert "kept message" in Path("sign/log.txt").read_text()


@pytest.mark.parametrize(
    ("id", "body", "key"),
    [
        ("", {"text": "T"}, ("id",)),
        ("a/b", {"text": "T"}, ("id",)),
        ("x" * 33, {"text": "T"}, ("id",)),
        (5, {"text": "T"}, ("id",)),
        ("a", "T", ()),
        ("a", {}, ()),
        ("a", {"text": "x" * 1999, "colour": "red", "background": "blue", "speed": 100}, ()),
        ("a", {"text": "\ud800"}, ()),
        ("a", {"text": "T", "color": "red"}, ("color",)),
        ("a", {"text": "T", "priority": "high"}, ("priority",)),
        ("a", URGENT | {"when": {"days": "sun"}}, ("when",)),
        ("a", {"text": "T", "keep": 1}, ("keep",)),
        ("a", {"text": "T", "expires": 0}, ("expires",)),
        ("a", {"text": "T", "expires": "2027-02-30T12:00"}, ("expires",)),
        ("a", {"text": "T", "expires": "2027-01-31T18:00:00+99:00"}, ("expires",)),
        ("a", {"text": "T", "expires": "2027-01-31T18:00:00-2400"}, ("expires",)),
        ("a", {"text": "T", "expires": "2027-01-31T18:00:00+01:60"}, ("expires",)),
        ("a", {"text": "T", "expires": "2027-01-31T24:30:00Z"}, ("expires",)),
        ("a", {"text": "T", "expires": "soon"}, ("expires",)),
        ("a", {"text": "T", "font": "sign.json"}, ("font",)),
        ("a", {"image": "../sign/a.sti"}, ("image",)),
        ("a", {"zones": [{"items": [{"image": "/a.sti"}]}]}, ("zones", 0, "items", 0, "image")),
        ("a", {"text": [[[[[[[[[1]]]]]]]]]}, ("text", *[0] * 8)),
    ],
)
def test_a_bad_message_changes_nothing(start, drive, id, body, key):
    rig = start(show=LONG)
    Path("sign/a.sti").write_bytes(b"")

    async def script(state):
        state.messages.put("a", URGENT)
        changes = state.changes
        with pytest.raises(KeyedValueError) as refusal:
            state.messages.put(id, body)
        assert refusal.value.key == key
        assert state.messages.bodies() == {"a": URGENT} and state.changes == changes

    drive(rig, script)


@pytest.mark.parametrize(("text", "most"), [("T", 16), (1900 * "T", 4)])
def test_there_is_a_limit_to_the_messages(start, drive, text, most):
    async def script(state):
        for number in range(most):
            state.messages.put(str(number), {"text": text})
        with pytest.raises(KeyedValueError, match="remove one"):
            state.messages.put("more", {"text": text})
        state.messages.put("0", {"text": text, "speed": 5})
        assert len(state.messages.bodies()) == most

    drive(start(), script)


def test_the_reply_names_what_cannot_be_drawn(start, drive):
    async def script(state):
        return [state.messages.put("a", {"text": text}) for text in ("5°C", "a中", "שלום")]

    plain, chinese, hebrew = drive(start(), script)
    assert not plain and chinese == ["the sign cannot draw 中"] and "Hebrew" in hebrew[-1]


def test_a_message_that_the_sign_could_never_play_is_refused(start, drive):
    async def script(state):
        state.messages.put("a", {"number": 12345678})

    with pytest.raises(KeyedValueError, match="digits"):
        drive(start(DIGITS), script)


@pytest.mark.parametrize(
    "item",
    [
        {"zones": [{"box": [0, 0, 16, 8], "items": [{"text": "Hi", "seconds": 2}]}]},
        {"text": "Hi", "when": {"days": "sun"}},
    ],
)
def test_a_message_gets_its_turn_beside_endless_zones_or_a_dark_sign(start, drive, item):
    rig = start(show={"items": [item]})

    async def script(state):
        await sleep(1)
        state.messages.put("a", {"text": "T"})
        return await watch(rig, 4.5)

    assert drive(rig, script) == ["T"]


def test_a_sign_too_low_for_text_refuses_it_and_chases_on(start, drive):
    rig = start(STATIC | {"height": 1})

    async def script(state):
        with pytest.raises(KeyedValueError, match="high"):
            state.messages.put("a", URGENT)
        assert await watch(rig, 0.15) == ["#"]

    drive(rig, script)
