import runpy
from unittest import mock
from urllib.error import URLError

import pytest

from stpsign_lab.pico import find_image


@pytest.fixture
def retrieve(tmp_path, monkeypatch):
    monkeypatch.delenv("MICROPYTHON_UF2", raising=False)
    monkeypatch.setattr("pathlib.Path.home", lambda: tmp_path)
    download = mock.Mock(side_effect=URLError("offline"))
    monkeypatch.setattr("rp2040py.utils.firmware_retrieve.retrieve", download)
    return download


def test_a_cached_image_is_not_downloaded_again(retrieve, tmp_path):
    assert find_image() is None
    image = tmp_path / ".cache" / "rp2040py" / "RPI_PICO-20260406-v1.28.0.uf2"
    image.parent.mkdir(parents=True)
    image.touch()
    runpy.run_module("stpsign_lab.pico")
    assert find_image() == image
    retrieve.assert_not_called()


def test_a_failed_download_and_a_wrong_path_say_what_to_do(retrieve, monkeypatch):
    with pytest.raises(SystemExit, match=r"cannot download MicroPython \(offline\): set MICRO"):
        runpy.run_module("stpsign_lab.pico")
    monkeypatch.setenv("MICROPYTHON_UF2", "missing.uf2")
    with pytest.raises(SystemExit, match=r"missing\.uf2, which is no file"):
        runpy.run_module("stpsign_lab.pico")
