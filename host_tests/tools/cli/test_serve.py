"""`stpsign sim --serve` as a process of its own, and the other commands against it."""

import os
import signal
import socket
import subprocess
import sys
import threading
from contextlib import contextmanager
from datetime import datetime, timedelta
from urllib.parse import urlsplit

import pytest

from command_bench import bench  # noqa: F401
from fake_board import write_folder
from networked import NETWORK, TOKEN, WIRELESS, Running, until
from sign_samples import STATIC, show_of
from stpsign_lab.broker import Broker

# ruff: noqa: F811


@contextmanager
def served(folder, *options):
    """Yields the process, and its link."""
    command = [sys.executable, "-m", "stpsign_host.cli", "sim", folder, "--serve", "0", *options]
    pipes = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen(command, text=True, **pipes) as process:
        deadline = threading.Timer(120, process.kill)
        deadline.start()
        try:
            links = (line.split()[1] for line in process.stdout if line.startswith("Serving "))
            yield process, next(links, None) or pytest.fail(process.stderr.read())
        finally:
            deadline.cancel()
            process.kill()


@pytest.mark.skipif(os.name == "nt", reason="Windows has no SIGTERM to catch")
def test_a_served_sign_is_one_of_a_fleet(bench, monkeypatch):
    monkeypatch.delenv("STPSIGN_TOKEN", raising=False)
    with Broker() as broker:
        mqtt = {"host": "127.0.0.1", "port": broker.port, "groups": ["north"]}
        write_folder(".", WIRELESS, show=show_of("Hi"), network=NETWORK | {"mqtt": mqtt})
        with served(".", "--set", "bus=4") as (process, link):
            sign, host = Running(), urlsplit(link).netloc
            sign.port = urlsplit(link).port
            assert link == f"http://127.0.0.1:{sign.port}/#token={TOKEN}"
            shown = datetime.fromisoformat(sign.get("status")["time"])
            assert abs(shown - datetime.now()) < timedelta(seconds=10)
            assert bench.run("say", "One", "--host", host, "--id", "one") == 0
            assert bench.run("set", "temp=21", "--host", host) == 0
            assert sign.get("values") == {"bus": "4", "temp": "21"}
            assert bench.run("detect", "--host", host) == 0
            assert bench.run("say", "All", "--group", "north", "--expires", "1h") == 0
            until(lambda: sign.get("messages").keys() == {"one", "say"})
            assert bench.run("status") == 0 and bench.out.startswith("door  online")
            process.terminate()
            assert (process.wait(), process.stderr.read()) == (0, "")
        assert bench.run("status") == 1 and bench.out.startswith("door  offline")


@pytest.mark.slow
@pytest.mark.parametrize("options", [("--seconds", "5"), ()])
def test_a_folder_with_no_network_and_no_radio(bench, options):
    with served(write_folder("f", STATIC | {"board": "pico"}), *options) as (process, link):
        assert bench.run("say", "Hi", "--host", link) == 0
        if not options:
            process.send_signal(signal.SIGINT)
        assert (process.wait(), process.stderr.read()) == (0, "")
    assert os.listdir("f") == ["sign.json"]


def test_what_cannot_be_served_is_refused(bench):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert bench.run("sim", "ticker", "--serve", taken.getsockname()[1]) == 1
    assert "cannot be used" in bench.error()
    assert bench.run("sim", "ticker", "--serve", 0, "--out", "x.png") == 1
    assert "leave out --out" in bench.error()
