"""A real MQTT broker on loopback: Mosquitto, or amqtt where that is missing."""

import os
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Self

_AMQTT = """
import asyncio, sys
from amqtt.broker import Broker
async def main():
    await Broker({
        "listeners": {"default": {"type": "tcp", "bind": "127.0.0.1:" + sys.argv[1]}},
        "plugins": {"amqtt.plugins.authentication.AnonymousAuthPlugin": {"allow_anonymous": True}},
    }).start()
    await asyncio.Event().wait()
asyncio.run(main())
"""


def find_mosquitto() -> str | None:
    """Packages put it in sbin, which a user's PATH may lack."""
    folders = [os.environ.get("PATH", ""), "/usr/sbin", "/usr/local/sbin", "/opt/homebrew/sbin"]
    return shutil.which("mosquitto", path=os.pathsep.join(folders))


def free_port(kind: int = socket.SOCK_STREAM) -> int:
    with socket.socket(type=kind) as probe:
        probe.bind(("127.0.0.1", 0))
        return int(probe.getsockname()[1])


class Broker:
    """It forgets everything when it stops. Only Mosquitto can be told to refuse strangers."""

    def __init__(self, is_open: bool = True) -> None:
        self.port = free_port()
        self._is_open = is_open

    def __enter__(self) -> Self:
        self.start()
        return self

    def __exit__(self, *_exception: object) -> None:
        self.stop()

    def start(self) -> None:
        with tempfile.TemporaryDirectory() as folder:
            command = [sys.executable, "-c", _AMQTT, str(self.port)]
            if mosquitto := find_mosquitto():
                settings = Path(folder, "mosquitto.conf")
                settings.write_text(
                    f"listener {self.port} 127.0.0.1\nset_tcp_nodelay true\n"
                    f"allow_anonymous {str(self._is_open).lower()}\n"
                )
                command = [mosquitto, "-c", str(settings)]
            quiet = subprocess.DEVNULL
            self._process = subprocess.Popen(command, stdout=quiet, stderr=quiet)
            for _ in range(3000):
                with socket.socket() as probe:
                    if not probe.connect_ex(("127.0.0.1", self.port)):
                        return
                if self._process.poll() is not None:
                    break
                time.sleep(0.01)
        self.stop()
        raise RuntimeError(f"the broker did not start: {command[0]}")

    def stop(self) -> None:
        self._process.kill()
        self._process.wait()
