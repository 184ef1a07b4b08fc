"""Seeded properties of each parser: good input comes back, and bad input does no harm."""

import asyncio
import json
import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from stpsign_host import shim, unix_port
from stpsign_host.remote.simulated import time_reply
from stpsign_host.resources import FIRMWARE

shim.install()
from signapp._request import Request  # noqa: E402
from signapp.net import _dns, _mqtt, _sntp  # noqa: E402

QUERY = b"ID\1\0\0\1\0\0\0\0\0\0\1a\4test\0\0\1\0\1"
TIME_QUERY = b"\x23" + bytes(39) + b"a nonce!"
YEAR_2024 = 1704067200


def damaged(good):
    """Cut short, or with a few bytes changed."""
    changes = st.dictionaries(st.integers(0, len(good) - 1), st.integers(0, 255), max_size=3)
    return st.builds(
        lambda new, end: bytes(new.get(at, byte) for at, byte in enumerate(good))[:end],
        changes,
        st.none() | st.integers(0, len(good)),
    )


def dns_reply(address, aliases=1):
    alias = b"\xc0\x0c\0\5\0\1\0\0\0\1\0\4\1b\xc0\x0e"
    record = b"\1b\xc0\x0e\0\1\x80\1\0\0\0\1\0\4" + address
    return b"ID\x81\x80\0\1\0%c\0\0\0\0" % (aliases + 1) + QUERY[12:] + alias * aliases + record


@given(st.binary(min_size=4, max_size=4), st.integers(0, 5))
def test_dns_finds_the_address_behind_aliases(address, aliases):
    reply = dns_reply(address, aliases)
    assert _dns.read_answer(QUERY, reply) == ".".join(map(str, address))
    assert _dns.read_answer(b"XX" + QUERY[2:], reply) is _dns.read_answer(QUERY, QUERY) is None


@given(damaged(dns_reply(b"\1\2\3\4")))
def test_a_damaged_dns_reply_gives_nothing_or_bytes_that_it_holds(reply):
    found = _dns.read_answer(QUERY, reply)
    assert not found or bytes(map(int, found.split("."))) in reply


@given(st.integers(1, 76 * 365 * 86400))
def test_sntp_counts_past_2036(seconds):
    assert (
        _sntp.read_time(TIME_QUERY, time_reply(TIME_QUERY, YEAR_2024 + seconds + 0.25)) == seconds
    )


@given(damaged(time_reply(TIME_QUERY, YEAR_2024 + 5)))
def test_sntp_believes_only_a_server_that_answers_it_and_knows_the_time(reply):
    if isinstance(_sntp.read_time(TIME_QUERY, reply), int):
        assert b"a nonce!" in reply and reply[0] < 0xC0 and 0 < reply[1] < 16


class Pieces:
    """A link that gives `data` a few bytes at a time, and then closes."""

    def __init__(self, data, step):
        self.data, self._step = data, step

    async def wait(self, ms):
        return True

    async def read(self, most):
        piece, self.data = self.data[: self._step], self.data[self._step :]
        if not piece:
            raise OSError("closed")
        return piece


def heard(data, step):
    messages = []

    async def receive(*message):
        messages.append(message)

    async def listen():
        client = _mqtt.Client(Pieces(data, step), receive)
        for _ in range(len(data) + 1):
            await client.listen(0)

    with pytest.raises(OSError):
        asyncio.run(listen())
    return messages


def publish(topic, payload, is_retained):
    return _mqtt.packet(0x30 | is_retained, len(topic).to_bytes(2) + topic + payload)


SIZES = st.sampled_from([0, 1, 120, 127, 128, 4096, 4097, 16384])


@given(
    st.lists(st.tuples(st.binary(min_size=1, max_size=9), SIZES, st.booleans()), max_size=3),
    st.sampled_from([127, 512]),
)
def test_mqtt_keeps_its_place_however_packets_are_cut(messages, step):
    data = b"".join(publish(topic, bytes(size), flag) + b"\xd0\0" for topic, size, flag in messages)
    wanted = [
        (topic, bytes(size) if size <= 4096 else None, flag) for topic, size, flag in messages
    ]
    assert heard(data, step) == wanted


@given(damaged(publish(b"a/b", b"body", True) * 2) | st.binary(max_size=20), st.integers(1, 9))
def test_damaged_mqtt_ends_in_an_os_error_and_invents_nothing(data, step):
    assert all(topic + payload in data for topic, payload, _ in heard(data, step))


JSON = st.recursive(
    st.none() | st.booleans() | st.integers(-999, 999) | st.text('a"\\,:{[ é😀ud8', max_size=8),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.text('k"\\'), inner, max_size=3),
    max_leaves=8,
)


@given(JSON, st.booleans(), st.sampled_from([None, 2, "\t"]))
def test_any_body_comes_back(body, is_escaped, indent):
    data = json.dumps(body, ensure_ascii=is_escaped, indent=indent).encode()
    assert Request("", "", data).json() == body


@pytest.mark.micropython
def test_micropython_refuses_a_body_that_has_lost_or_gained_a_mark_as_cpython_does(tmp_path):
    good = json.dumps({"text": ['a, "b" 😀', {"x": "\\"}], "speed": -2.5, "keep": True})
    bodies = [good[:at] + good[at + 1 :] for at in range(len(good)) if good[at] in ',:[]{}"']
    chance = random.Random(1)
    for _ in range(300):
        at = chance.choice([at for at in range(len(good)) if good[at] in ' ,:[]{}"'])
        bodies.append(good[:at] + chance.choice(',:[]{}" ') + good[at:])
    (tmp_path / "bodies").write_text("\n".join(bodies))
    script = """
import json
from signapp._request import Request
for line in open("bodies", "rb"):
    try:
        print(json.dumps(Request("", "", line).json()))
    except ValueError:
        print("null")
"""

    def strictly(body):
        try:
            return json.loads(body)
        except ValueError:
            return None

    printed = unix_port.run(script, path=[FIRMWARE], cwd=tmp_path).splitlines()
    assert list(map(json.loads, printed)) == list(map(strictly, bodies))
    assert 20 < printed.count("null") < len(bodies) - 20
