"""The sign and a real broker."""

import json
import socket
import threading
import time
from contextlib import ExitStack, contextmanager, suppress

import pytest

from networked import BOTH, TOKEN, WIFI_PASSWORD, WIRELESS, Observer, running, until
from sign_samples import PINS
from stpsign_lab.broker import Broker, find_mosquitto

PASSWORD = "broker-password"
CONNECT, ID_REFUSED = 0x10, b"\x20\2\0\2"


@pytest.fixture
def broker():
    with Broker() as broker:
        yield broker


@pytest.fixture
def other(broker):
    with Observer(broker.port) as observer:
        yield observer


class Relay:
    """The way to the broker, which a test can cut while the sign's API stays in reach.

    It can also be a stricter broker, which refuses a long id or hangs up at a `forbidden` topic.
    """

    def __init__(self, port):
        self._listener = socket.create_server(("127.0.0.1", 0))
        self.forbidden, self.longest_id, self.ids = None, 99, []
        self.port, self._ends, self._is_cut = self._listener.getsockname()[1], [], False
        threading.Thread(target=self._accept, args=[port], daemon=True).start()

    def _accept(self, port):
        with suppress(OSError):
            while near := self._listener.accept()[0]:
                with suppress(OSError):
                    if self._is_cut:
                        near.close()
                        continue
                    far = socket.create_connection(("127.0.0.1", port))
                    self._ends += [near, far]
                    for ends in ((near, far), (far, near)):
                        threading.Thread(target=self._copy, args=ends, daemon=True).start()

    def _copy(self, source, target):
        with suppress(OSError):
            target.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            while data := source.recv(4096):
                if data[0] == CONNECT:
                    self.ids.append(data[14 : 14 + data[13]].decode())
                    if len(self.ids[-1]) > self.longest_id:
                        source.sendall(ID_REFUSED)
                        break
                if self.forbidden and self.forbidden in data:
                    break
                target.sendall(data)
        with suppress(OSError), source:
            target.shutdown(socket.SHUT_RDWR)

    @contextmanager
    def cut(self):
        self._is_cut = True
        while self._ends:
            with suppress(OSError):
                self._ends.pop().shutdown(socket.SHUT_RDWR)
        yield
        self._is_cut = False

    def close(self):
        with suppress(OSError), self._listener:
            self._listener.shutdown(socket.SHUT_RDWR)


@pytest.fixture
def relay(broker):
    relay = Relay(broker.port)
    yield relay
    relay.close()


@pytest.fixture(params=BOTH)
def power_on(request, relay, tmp_path):
    mqtt = {"host": "127.0.0.1", "port": relay.port, "groups": ["north"]}
    mqtt |= {"user": "signs", "password": PASSWORD}
    return lambda: running(request.param, tmp_path, mqtt=mqtt)


def caught_up(sign, other):
    """Wait until the sign has taken all that was published before."""
    until(lambda: other.last("door/online") and sign.get("status")["mqtt"] == "connected")
    mark = time.monotonic_ns() % 10**9
    other.publish("door/values", {"mark": mark})
    until(lambda: sign.get("values").get("mark") == mark)


def test_a_sign_takes_the_same_bodies_and_tells_how_it_is(power_on, broker, other):
    other.publish("group/north/messages/early", {"text": "T"}, retain=True)
    other.publish("group/south/messages/theirs", {"text": "H"}, retain=True)
    other.publish("door/notify", b"stale", retain=True)
    other.publish("door/messages/huge", b"x" * 20000, retain=True)
    with power_on() as sign:
        caught_up(sign, other)
        assert sign.get("messages") == {"early": {"text": "T"}}
        assert "too long" in until(lambda: other.last("door/errors"))["error"]

        other.publish("group/north/messages/early", b"", retain=True)
        other.publish("door/messages/own", {"text": "H"})
        other.publish("group/north/brightness", {"brightness": 0.5})
        other.publish("door/messages/bad", {"text": "x", "speed": -1})
        caught_up(sign, other)
        assert sign.get("messages") == {"own": {"text": "H"}}
        until(lambda: other.last("door/errors")["topic"] == "stpsign/door/messages/bad")
        assert other.last("door/errors")["key"] == ["speed"]
        until(lambda: other.last("door/status")["brightness"] == 0.5)
        with Observer(broker.port) as late:
            assert until(lambda: late.last("door/status"))["name"] == "door"
            assert until(lambda: late.last("door/online")) and not late.all("door/errors")
    until(lambda: other.last("door/online") is False)
    said = b"".join(one.topic.encode() + one.payload for one in other.heard).decode()
    assert not any(secret in said for secret in (TOKEN, WIFI_PASSWORD, PASSWORD))


def test_home_assistant_can_work_the_sign_by_what_it_discovers(power_on, other):
    with power_on() as sign:
        caught_up(sign, other)
        found = {
            one.topic.split("/")[1]: json.loads(one.payload)
            for one in other.heard
            if one.topic.startswith("homeassistant/") and one.payload
        }
        # The sign on the Unix port has no chips that can detect.
        assert set(found) == {"light", "text", "notify", *["sensor"] * bool(sign.rig)}
        assert len({entity["unique_id"] for entity in found.values()}) == len(found)
        assert found["light"]["flash"] is found["light"]["transition"] is False

        def topic(kind, role):
            return found[kind][role + "_topic"].removeprefix("stpsign/")

        other.publish(topic("light", "command"), {"state": "ON", "brightness": 128})
        other.publish(topic("text", "command"), b'{5} "degrees"')
        other.publish(topic("notify", "command"), b"Door open")
        until(lambda: other.last(topic("text", "state"))["text"] == '{5} "degrees"')
        assert other.last(topic("light", "state"))["brightness"] == 128
        assert sign.get("messages")["notify"]["priority"] == "urgent"
        other.publish(topic("light", "command"), {"state": "OFF"})
        other.publish(topic("text", "command"), b"")
        until(lambda: other.last(topic("text", "state"))["text"] == "")
        assert other.last(topic("light", "state"))["state"] == "OFF"
        assert not sign.rig or other.last(topic("sensor", "state"))["dead_leds"] == 0

        other.heard.clear()
        other.publish("status", b"online", root="homeassistant/")
        until(lambda: any("/light/" in one.topic for one in other.heard))


def test_a_sign_that_cannot_detect_withdraws_its_sensor(broker, other, tmp_path):
    sensor = "sensor/stpsign_door/dead_leds/config"
    other.publish(sensor, {"name": "Dead LEDs"}, retain=True, root="homeassistant/")
    config = WIRELESS | {"pins": {name: gpio for name, gpio in PINS.items() if name != "sdo"}}
    with running("shim", tmp_path, config, mqtt={"host": "127.0.0.1", "port": broker.port}):
        until(lambda: other.last("door/online"))
        with Observer(broker.port) as late:
            late.publish("last", b"")
            until(lambda: late.all("last"))
    kinds = {one.topic.split("/")[1] for one in late.heard if one.topic.endswith("/config")}
    assert kinds == {"light", "text", "notify"}


@pytest.mark.micropython
def test_a_strict_broker_gets_a_short_id_and_no_discovery(relay, other, tmp_path):
    relay.longest_id, relay.forbidden, name = 23, b"/config", "front-door-of-the-shop"
    quick = {"constants": {("_fleet", "_FIRST_PAUSE_MS"): 20}}
    mqtt = {"host": "127.0.0.1", "port": relay.port}
    with running("unix", tmp_path, setup=quick, name=name, mqtt=mqtt) as sign:
        until(lambda: other.last(name + "/online"))
        other.publish(name + "/messages/a", {"text": "T"})
        until(lambda: sign.get("messages"))
        assert "homeassistant/#" in sign.get("status")["discovery"]
    first, short, *again = relay.ids
    assert first == "stpsign-" + name and short.isalnum() and again == [short] * 2


def test_what_has_expired_stays_away_and_what_was_missed_is_made_up(power_on, relay, other):
    brief = {"text": "T", "expires": 0.3}
    other.publish("door/messages/before", brief, retain=True)
    with power_on() as sign:
        caught_up(sign, other)
        other.publish("group/north/messages/after", brief, retain=True)
        other.publish("group/north/messages/replaced", brief, retain=True)
        other.publish("group/north/messages/replaced", {"text": "live"})
        other.publish("door/messages/withdrawn", {"text": "H"}, retain=True)
        other.publish("door/messages/stays", {"text": "H"}, retain=True)
        other.publish("group/north/values", {"bus": 4, "lifetime": 0.3}, retain=True)
        until(
            lambda: len(other.all("door/spent")[-1:] and other.all("door/spent")[-1].split()) == 4
        )
        with relay.cut():
            until(lambda: other.last("door/online") is False)
            other.publish("door/messages/withdrawn", b"", retain=True)
            other.publish("door/messages/missed", {"text": "T"}, retain=True)
        caught_up(sign, other)
        assert "bus" not in sign.get("values") and not {"before", "after"} & {*sign.get("messages")}
        until(lambda: set(sign.get("messages")) == {"replaced", "stays", "missed"})
        assert sign.get("messages")["replaced"] == {"text": "live"}
    until(lambda: other.last("door/online") is False)
    with power_on() as sign:
        caught_up(sign, other)
        assert set(sign.get("messages")) == {"stays", "missed"}
        other.publish("door/messages/before", brief, retain=True)
        until(lambda: "before" in sign.get("messages"))


@pytest.mark.slow
def test_a_reconnect_does_not_restart_a_message_s_time(power_on, relay, other):
    with power_on() as sign:
        caught_up(sign, other)
        other.publish("door/messages/a", {"text": "T", "expires": 4}, retain=True)
        until(lambda: sign.get("messages"))
        end = time.monotonic() + 4
        time.sleep(1.5)
        with relay.cut():
            until(lambda: other.last("door/online") is False)
        caught_up(sign, other)
        time.sleep(max(0, end + 1 - time.monotonic()))
        assert not sign.get("messages")


def test_a_broker_that_restarts_empty_takes_no_message_away(power_on, broker):
    with ExitStack() as stack:
        sign = stack.enter_context(power_on())
        with Observer(broker.port) as other:
            other.publish("door/messages/a", {"text": "T"}, retain=True)
            until(lambda: other.all("door/spent") and sign.get("messages"))
            caught_up(sign, other)
        broker.stop()
        until(lambda: sign.get("status")["mqtt"] == "the broker does not answer")
        broker.start()
        other = stack.enter_context(Observer(broker.port))
        until(lambda: other.all("door/spent"))
        assert set(sign.get("messages")) == {"a"}


@pytest.mark.skipif(not find_mosquitto(), reason="needs Mosquitto")
def test_the_status_says_that_the_broker_refuses(tmp_path):
    with (
        Broker(is_open=False) as broker,
        running("shim", tmp_path, mqtt={"host": "127.0.0.1", "port": broker.port}) as sign,
    ):
        until(lambda: "refused the user or password" in sign.get("status")["mqtt"])


@pytest.mark.slow
@pytest.mark.micropython
def test_10000_requests_and_200_lost_brokers_leave_the_heap_as_it_was(broker, relay, tmp_path):
    quick = {("_fleet", "_FIRST_PAUSE_MS"): 20, ("_fleet", "_LONGEST_PAUSE_MS"): 20}
    mqtt = {"host": "127.0.0.1", "port": relay.port}
    requests = [
        ("PUT", "/api/messages/a", {"text": "Hi"}),
        ("GET", "/api/picture"),
        ("PATCH", "/api/values", {"bus": 4}),
        ("PUT", "/api/messages/b", b"{"),
        ("DELETE", "/api/messages/a"),
        ("GET", "/api/status", None, None),
        ("PUT", "/api/brightness", 0.5),
        ("GET", "/api/status"),
    ]
    with running("unix", tmp_path, setup={"constants": quick}, mqtt=mqtt) as sign:

        def heap_after(count, losses):
            for number in range(count):
                method, path, *rest = requests[number % len(requests)]
                assert sign.request(method, f"{path}?n{number}={number}", *rest)[0] < 500
            for loss in range(losses):
                with relay.cut():
                    until(lambda: sign.get("status")["mqtt"] != "connected")
                    if loss % 2:
                        broker.stop()
                        broker.start()
                until(lambda: sign.get("status")["mqtt"] == "connected")
            time.sleep(2)
            return min(sign.evaluate("gc.collect() and 0 or gc.mem_alloc()") for _ in range(20))

        before, after = heap_after(200, 4), heap_after(10_000, 200)
    print(f"heap in use: {before} bytes before, {after} after")
    assert after - before < 1024
