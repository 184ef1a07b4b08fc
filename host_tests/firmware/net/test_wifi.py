"""Joining, name look-ups and the time, with servers that come and go."""

import asyncio
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest

from fake_board import write_folder
from networked import NETWORK, WIRELESS, Observer, datagram_server, running, until
from sign_samples import STATIC, reading, show_of
from stpsign_host import shim
from stpsign_host.remote.simulated import time_reply
from stpsign_host.shim._radio import radio_of
from stpsign_lab.broker import Broker

MIDSUMMER_2040 = 2223892800


@pytest.fixture
def play(sign_rig, tmp_path, monkeypatch):
    """Runs the firmware through `steps`, a generator that yields what it waits for."""
    monkeypatch.chdir(tmp_path)

    def play(steps, config=WIRELESS, prepare=lambda rig: None, **network):
        write_folder("sign", config, show=show_of("Hi"), network=NETWORK | network)
        rig = sign_rig(config)
        prepare(rig)
        import signapp.net._wifi

        monkeypatch.setattr(signapp.net._wifi, "_POLL_MS", 25)
        monkeypatch.setattr(signapp.net._wifi, "_POLLS_TO_FAIL", 12)
        monkeypatch.setattr(signapp.net._wifi, "_FIRST_PAUSE_MS", 100)
        script = steps(rig, signapp.net.state)
        condition, looks = next(script), 0

        def look():
            nonlocal condition, looks
            looks += 1
            if condition and condition():
                condition = next(script, None)
                if not condition:
                    raise KeyboardInterrupt
            if looks == 1000:
                raise KeyboardInterrupt

        rig.every(20, look, passes=1)
        with pytest.raises(KeyboardInterrupt):
            signapp.run("sign")
        assert not condition, f"it stuck at line {script.gi_frame.f_lineno}: {signapp.net.state}"
        assert not rig.board.task_errors
        return rig

    return play


def name_server(known):
    def answer(query):
        record = b"\xc0\x0c\0\1\0\1\0\0\0\1\0\4\x7f\0\0\1" * (query[12:-4] in known)
        return query[:2] + b"\x81\x80\0\1\0%c\0\0\0\0" % bool(record) + query[12:] + record

    return datagram_server(answer)


@pytest.mark.parametrize("board", ["pico_w", "esp32"])
def test_the_show_plays_without_the_network_and_the_sign_joins_when_it_can(play, board):
    def steps(rig, state):
        point = shim.access_point(rig.board)
        point.is_up, point.password = False, NETWORK["wifi"]["password"]
        yield lambda: reading(rig.picture()) == "Hi"
        yield lambda: "not in range" in state["wifi"]
        assert state["address"] is None
        radio = radio_of(rig.board)
        assert (radio.hostname, radio.power_saving) == ("front-door", 0)
        for _ in range(2):
            point.is_up = True
            yield lambda: state["address"] == "127.0.0.1"
            point.is_up = False
            yield lambda: state["address"] is None
        point.is_up, point.password = True, "another"
        yield lambda: state["wifi"] == "the network refused the password"

    config = {"board": board, "chip": "STP16DP05", "width": 16, "height": 8}
    play(steps, config, name="front_door")
    assert not Path("sign/log.txt").exists()


@pytest.mark.parametrize("board", ["pico_w", "esp32"])
def test_it_joins_a_network_of_wpa3_alone_and_follows_one_that_changes(play, board):
    def steps(rig, state):
        point = shim.access_point(rig.board)
        point.is_wpa3_only, point.password = True, "another"
        yield lambda: state.get("wifi") == "the network refused the password"
        point.password = NETWORK["wifi"]["password"]
        yield lambda: state["wifi"] == "joined"
        point.is_up = point.is_wpa3_only = False
        yield lambda: state["address"] is None
        point.is_up = True
        yield lambda: state["wifi"] == "joined"

    play(steps, {"board": board, "chip": "STP16DP05", "width": 16, "height": 8})


def test_a_pico_w_takes_a_new_name_and_country_without_a_hard_reset(play):
    def run_before(rig):
        import network

        network.hostname("old")
        network.WLAN().active(True)

    def steps(rig, state):
        yield lambda: state.get("wifi") == "joined"
        radio = radio_of(rig.board)
        assert (radio.local_name, radio.country_in_use) == ("door", "DE")

    play(steps, prepare=run_before, wifi=NETWORK["wifi"] | {"country": "de"})


def test_a_board_with_no_radio_says_so_and_plays(play):
    play(lambda rig, _: iter([lambda: reading(rig.picture()) == "Hi"]), STATIC)
    assert "has no Wi-Fi; playing without the network" in Path("sign/log.txt").read_text()
    assert "network" not in sys.modules


def test_short_of_ram_the_network_leaves_the_rest_to_the_show(play):
    def steps(rig, state):
        rig.board.mem_free = 27000
        yield lambda: reading(rig.picture()) == "Hi"
        assert "not enough RAM" in state["wifi"]

    play(steps)
    assert "not enough RAM" in Path("sign/log.txt").read_text()


def test_a_bad_file_is_logged_without_its_secrets(play):
    wifi = {"ssid": "shop", "password": "secret"}
    play(lambda rig, _: iter([lambda: reading(rig.picture()) == "Hi"]), wifi=wifi)
    log = Path("sign/log.txt").read_text()
    assert "wifi password is not valid" in log and "secret" not in log


@pytest.mark.parametrize(
    ("host", "server", "outcome"),
    [
        ("time.test", ("127.0.0.1", 53), "set"),
        ("time.local", ("224.0.0.251", 5353), "set"),
        ("time.local", ("127.0.0.1", 53), "set"),
        ("other.test", ("127.0.0.1", 53), "the name server does not know the host"),
    ],
)
def test_the_time_comes_from_a_named_server(play, host, server, outcome):
    with (
        name_server([b"\4time\4test\0", b"\4time\5local\0"]) as name_port,
        datagram_server(lambda query: time_reply(query, MIDSUMMER_2040)) as time_port,
    ):

        def steps(rig, state):
            routes = shim.access_point(rig.board).routes
            routes[server] = "127.0.0.1", name_port
            routes["127.0.0.1", 123] = "127.0.0.1", time_port
            yield lambda: state.get("ntp") == outcome
            assert (abs(rig.board.rtc_ns / 1e9 - MIDSUMMER_2040) < 2) == (outcome == "set")

        play(steps, ntp=host)


def test_an_empty_datagram_does_not_end_an_esp32s_questions(play, monkeypatch):
    replies = iter([lambda query: b"", lambda query: time_reply(query, MIDSUMMER_2040)])
    with datagram_server(lambda query: next(replies)(query)) as port:

        def steps(rig, state):
            monkeypatch.setattr("signapp.net._dns._PATIENCE_MS", 300)
            shim.access_point(rig.board).routes["127.0.0.1", 123] = "127.0.0.1", port
            yield lambda: state.get("ntp") not in (None, "asking")
            assert state["ntp"] == "set"

        config = {"board": "esp32", "chip": "STP16DP05", "width": 16, "height": 8}
        play(steps, config, ntp="127.0.0.1")


@pytest.mark.parametrize(
    ("code", "said", "asks_again"),
    [(b"RATE", "ask later", True), (b"DENY", "refuses", False), (b"RSTR", "refuses", False)],
)
def test_a_time_server_can_send_the_sign_away(play, monkeypatch, code, said, asks_again):
    asked, pauses = [], []

    def kiss(query):
        asked.append(query)
        return b"\xe4\0" + bytes(10) + code + bytes(8) + query[40:48] + bytes(16)

    async def hurried(ms):
        pauses.append(ms)
        await asyncio.sleep(0.01 if len(pauses) < 3 else 60)

    with datagram_server(kiss) as port:

        def steps(rig, state):
            hurrying = SimpleNamespace(**vars(asyncio) | {"sleep_ms": hurried})
            monkeypatch.setattr("signapp.net._link.asyncio", hurrying)
            shim.access_point(rig.board).routes["127.0.0.1", 123] = "127.0.0.1", port
            yield lambda: len(pauses) == 3
            assert said in state["ntp"]

        play(steps, ntp="127.0.0.1")
    assert len(asked) == (3 if asks_again else 1)
    assert all(pause >= 64_000 << turn for turn, pause in enumerate(pauses))


@pytest.mark.micropython
def test_on_micropython_it_finds_its_servers_by_name_and_returns_after_the_link(tmp_path):
    with (
        name_server([b"\4time\4test\0", b"\6broker\4test\0"]) as name_port,
        datagram_server(lambda query: time_reply(query, MIDSUMMER_2040)) as time_port,
        Broker() as broker,
        Observer(broker.port) as other,
    ):
        setup = {"constants": {("_dns", "_PORT"): name_port, ("_sntp", "_PORT"): time_port}}
        mqtt = {"host": "broker.test", "port": broker.port}
        with running("unix", tmp_path, setup=setup, ntp="time.test", mqtt=mqtt) as sign:
            until(lambda: str(sign.get("status")["time"]).startswith("2040-06-21T"))
            for is_up in (True, False, True):
                sign.set_wifi(is_up)
                until(lambda is_up=is_up: other.last("door/online") is is_up)


@pytest.mark.micropython
def test_a_part_is_loaded_only_if_it_is_asked_for(tmp_path):
    with running("unix", tmp_path) as sign:
        loaded = {name.removeprefix("signapp.net.") for name in sign.evaluate("list(sys.modules)")}
    assert "_http" in loaded and not loaded & {"_mqtt", "_fleet", "_ddp", "_sntp", "_dns", "config"}
