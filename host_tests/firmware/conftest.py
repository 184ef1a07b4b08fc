from pathlib import Path

import pytest

from fake_board import run_firmware, use_network, write_folder
from sign_samples import STATIC


@pytest.fixture
def start(sign_rig, tmp_path, monkeypatch):
    """Writes ./sign on a fresh board, and returns the rig."""
    monkeypatch.chdir(tmp_path)

    def start(sign=STATIC, **files):
        write_folder("sign", sign, **files)
        return sign_rig(sign)

    return start


@pytest.fixture
def drive(monkeypatch):
    """Runs ./sign with `async script(state)` in the network's place, until the script ends."""

    def drive(rig, script, ms=600_000):
        outcome = []

        def prepare(state):
            async def job():
                try:
                    outcome.append(await script(state))
                except BaseException as error:
                    outcome.append(error)
                raise KeyboardInterrupt

            return job

        Path("sign/network.json").write_text("{}")
        use_network(monkeypatch, prepare)
        run_firmware(rig, ms)
        if isinstance(outcome[0], BaseException):
            raise outcome[0]
        return outcome[0]

    return drive
