"""say, set, detect and status over the network, against the firmware and against impostors."""

import io
import json
import re
import socket
import socketserver
import threading
import time
from contextlib import contextmanager
from datetime import UTC, datetime, timedelta

import pytest

import stpsign
from command_bench import bench  # noqa: F401
from fake_board import write_folder
from networked import NETWORK, TOKEN, WIRELESS, Observer, running, until
from stpsign_host.cli import main
from stpsign_host.remote import api, fleet
from stpsign_lab.broker import Broker, find_mosquitto, free_port

# ruff: noqa: F811


@pytest.fixture(autouse=True)
def _no_token(monkeypatch):
    monkeypatch.delenv("STPSIGN_TOKEN", raising=False)


@contextmanager
def impostor(reply):
    """Yields its address, and what it was sent. With no `reply`, it drips for a while."""
    heard = []

    class Handler(socketserver.BaseRequestHandler):
        def handle(self):
            heard.append(self.request.recv(4096))
            for piece in [reply] if reply else [b"H"] * 8:
                self.request.sendall(piece)
                time.sleep(0.05)

    with socketserver.TCPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=[0.02], daemon=True).start()
        yield f"127.0.0.1:{server.server_address[1]}", heard
        server.shutdown()


class TestOneSign:
    @pytest.fixture(scope="class")
    @classmethod
    def sign(cls, tmp_path_factory):
        with running("shim", tmp_path_factory.mktemp("sign")) as sign:
            yield sign

    @pytest.fixture
    def run(self, sign, tmp_path, monkeypatch, capsys):
        def run(*words):
            status = main([words[0], "--host", f"127.0.0.1:{sign.port}", *words[1:]])
            out, err = capsys.readouterr()
            return status, re.sub("(?m)^stpsign: .*\n", "", out), err  # less the board's console

        monkeypatch.chdir(write_folder(tmp_path, WIRELESS, network=NETWORK))
        sign.clear()
        return run

    def test_say(self, sign, run):
        options = "--urgent", "--keep", "--expires", "1h 30min", "--id", "lunch"
        assert run("say", "-5\u2603", *options)[::2] == (
            0,
            "warning: the sign cannot draw \u2603\n",
        )
        body = {"text": "-5\u2603", "priority": "urgent", "keep": True, "expires": 5400}
        assert sign.get("messages") == {"lunch": body}
        assert run("say", "--clear")[:2] == (0, "The sign has no message say.\n")
        assert run("say", "--clear", "--id", "lunch")[0] == 0 and not sign.get("messages")

    def test_right_to_left_text_is_put_in_order(self, sign, run):
        status, _, err = run("say", "\u05d0\u05d1 12")
        assert sign.get("messages")["say"] == {"text": "12 \u05d1\u05d0", "direction": "right"}
        assert status == 0 and "cannot draw" in err and "order" not in err

    def test_set_and_its_refusals(self, sign, run, monkeypatch):
        assert run("set", "lifetime=007", "--lifetime", "60")[0] == 0
        monkeypatch.setattr("sys.stdin", io.StringIO("a=1\nb-c=2\nd=x y\n"))
        status, _, err = run("set", "-")
        assert status == 1 and err.startswith("stpsign: line 2: ") and "(key: b-c)\n" in err
        assert sign.get("values") == {"lifetime": "007", "a": "1", "d": "x y"}

    def test_detect_and_status(self, sign, run):
        assert run("detect") == (0, "No open or shorted LEDs.\n", "")
        sign.look(lambda rig: rig.panel.inject_pixel((3, 1), "open"))
        status, out, _ = run("detect", "--picture")
        assert status == 1 and out.splitlines()[1] == "...X" + 12 * "."
        assert out.endswith("1 open or shorted LED:\n  pixel (3, 1)\n")
        assert json.loads(run("detect", "--json")[1])["faults"] == [{"x": 3, "y": 1}]
        assert "1 faulty LED" in run("detect", "--log")[1]
        row = f"door  online  127.0.0.1  -55 dBm  1 dead LED  stpsign {stpsign.__version__}\n"
        assert run("status")[1].startswith(row)

    def test_where_the_token_comes_from(self, sign, run, monkeypatch):
        monkeypatch.setenv("STPSIGN_TOKEN", "not-the-token")
        status, _, err = run("set", "a=1")
        assert status == 1 and "refused the token (401)" in err and "not-the-token" not in err
        link = f"http://127.0.0.1:{sign.port}/#token={TOKEN}"
        for options in (["--token", TOKEN], ["--folder", "."], ["--host", link]):
            assert run("set", "a=1", *options)[0] == 0


@pytest.mark.parametrize(
    ("words", "wanted"),
    [
        ("say x --host 127.0.0.1:1", "there is no token"),
        ("say x --host 127.0.0.1:1 --folder nowhere", "nowhere"),
        ("say x --host 127.0.0.1:1 --token s3cret\u00e9", "the token has spaces or odd characters"),
        ("say x --host 127.0.0.1:x/#token=s3cret", "--host is not an address"),
        ("say x --host https://127.0.0.1/#token=s3cret", "signs have no TLS"),
        ("say x --host 127.0.0.1:1 --id ../status", "--id is '../status'"),
        ("say x --host 127.0.0.1:1 --expires soon", "--expires is 'soon'"),
        ("say x --host 127.0.0.1:1 --expires 0", "--expires is '0'"),
        ("say x --host 127.0.0.1:1 --group a", "two ways to a sign"),
        ("say x --urgent", "--urgent goes with --host or --group"),
        ("detect --token s3cret", "--token goes with --host:"),
        ("set a=1 --group a/#", "--group is 'a/#'"),
        ("set a=1 --group a", "there is no broker"),
        ("status", "there is no broker"),
        ("detect --host CLOSED --token s3cret", "refused the connection"),
        ("status --broker me:s3cret@CLOSED", "refused the connection"),
    ],
)
def test_a_failure_is_one_line_with_no_secret(bench, words, wanted):
    assert bench.run(*words.replace("CLOSED", f"127.0.0.1:{free_port()}").split()) == 1
    assert wanted in bench.error() and "s3cret" not in bench.err


@pytest.mark.parametrize(
    ("reply", "wanted"),
    [
        (b"HTTP/1.0 307 x\r\nLocation: http://OTHER/api/values\r\n\r\n{}", "is not a sign"),
        (b"HTTP/1.0 200 OK\r\n\r\n<html>", "is not a sign"),
        (b"SSH-2.0\r\n", "is not a sign"),
        (b'HTTP/1.0 500 x\r\n\r\n{"error": "s3cret\\u001b\\n"}', "answered 500: ...\\x1b\\n"),
        (None, "did not answer in time"),
    ],
)
def test_the_token_goes_to_no_other_place(bench, monkeypatch, reply, wanted):
    monkeypatch.setattr(api, "_PATIENCE_SECONDS", 10 if reply else 0.2)
    with (
        impostor(b"no") as (other, stolen),
        impostor(reply and reply.replace(b"OTHER", other.encode())) as (host, heard),
    ):
        monkeypatch.setenv("http_proxy", f"http://{other}")
        monkeypatch.setenv("no_proxy", "")
        assert bench.run("set", "a=1", "--host", host, "--token", "s3cret") == 1
        assert wanted in bench.error() and len(until(lambda: heard)) == 1 and not stolen


def test_a_silent_broker_is_given_up(bench, monkeypatch):
    monkeypatch.setattr(fleet, "_PATIENCE_SECONDS", 0.3)
    with socket.create_server(("127.0.0.1", 0)) as silent:
        assert bench.run("status", "--broker", f"127.0.0.1:{silent.getsockname()[1]}") == 1
    assert "did not answer in time" in bench.error()


def test_the_folder_s_password_goes_to_its_own_broker_alone(bench):
    with impostor(b"\x20\x02\x00\x05") as (address, heard):
        for port, is_sent in (int(address.partition(":")[2]), True), (free_port(), False):
            mqtt = {"host": "127.0.0.1", "port": port, "user": "me", "password": "s3cret"}
            write_folder(".", WIRELESS, network=NETWORK | {"mqtt": mqtt})
            assert bench.run("status", "--broker", address) == 1
            assert "refused the login" in bench.error() and (b"s3cret" in heard[-1]) == is_sent


class TestAFleet:
    @pytest.fixture
    def broker(self, bench, monkeypatch):
        monkeypatch.setattr(fleet, "_QUIET_SECONDS", 0.3 if find_mosquitto() else 1)
        with Broker() as broker:
            mqtt = {"host": "127.0.0.1", "port": broker.port}
            write_folder(".", WIRELESS, network=NETWORK | {"mqtt": mqtt})
            yield broker

    def test_the_broker_holds_only_what_a_latecomer_should_have(self, bench, broker):
        for words in (
            "say Gone --group a --id old",
            "say --clear --group a --id old",
            "say Sale --group a --expires 2h",
            "set bus=1 --group a",
            "set bus=2 --group b",
            "set bus=3 --group b --lifetime 60",
        ):
            assert bench.run(*words.split()) == 0, bench.err
        with Observer(broker.port) as late:
            late.publish("end", 1)
            until(lambda: late.all("end") and len(late.heard) > 2)
            assert len(late.heard) == 3 and late.last("group/a/values")["values"] == {"bus": "1"}
            left = datetime.fromisoformat(late.last("group/a/messages/say")["expires"])
            assert abs(left - datetime.now(UTC) - timedelta(hours=2)) < timedelta(minutes=1)

    def test_status(self, bench, broker):
        assert bench.run("status") == 0 and bench.out == "No sign has joined this broker.\n"
        with Observer(broker.port) as signs:
            for topic, body in {
                "a/online": True,
                "a/status": {"address": "10.0.0.2", "signal": -60, "dead_leds": {"count": 2}},
                "bb/online": False,
                "bb/status": b"\xff{",
            }.items():
                signs.publish(topic, body, retain=True)
        assert bench.run("status") == 1
        assert bench.out.splitlines() == [
            "a   online   10.0.0.2  -60 dBm  2 dead LEDs",
            "bb  offline",
            "2 signs, 1 offline, 1 with dead LEDs.",
        ]
        bench.run("status", "--json")
        assert json.loads(bench.out)["signs"][1] == {"name": "bb", "online": False}

    def test_a_self_test_that_failed_is_no_all_clear(self, bench, monkeypatch):
        status = {"version": "0.3.1", "dead_leds": {"count": 0, "error": "not confirmed"}}
        monkeypatch.setattr("stpsign_host.cli.status._ask", lambda _: {"a": (True, status)})
        assert bench.run("status") == 1
        assert bench.out.splitlines() == [
            "a  online  the self-test failed: not confirmed  stpsign 0.3.1",
            "1 sign, 1 whose self-test failed.",
        ]


def test_a_group_s_answers_and_a_sign_that_has_no_time(tmp_path, monkeypatch, capsys):
    from signapp._world_time import WorldTime

    monkeypatch.setattr(WorldTime, "seconds_until", lambda *_: None)
    with Broker() as broker:
        mqtt = {"host": "127.0.0.1", "port": broker.port, "groups": ["a"]}
        with running("shim", tmp_path, mqtt=mqtt) as sign:
            until(lambda: sign.get("status")["mqtt"] == "connected")
            group = "--group", "a", "--broker", f"mqtt://127.0.0.1:{broker.port}"
            assert main(["say", "\u2603", "--expires", "60", *group]) == 0
            assert capsys.readouterr().err == "warning: door: the sign cannot draw \u2603\n"
            until(lambda: sign.get("messages")["say"]["expires"] == 60)
            assert main(["set", "b-c=1", *group]) == 1
            assert "door refused it: a value's name is 'b-c'" in capsys.readouterr().err
