import functools
import gc
import os
import pickle

import pytest
from hypothesis import HealthCheck, settings

from stpsign_host import board_code, unix_port
from stpsign_lab.broker import Broker
from stpsign_lab.pico import find_image

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(scope="module")
def shared_broker():
    """One MQTT broker for a whole test file."""
    with Broker() as broker:
        yield broker


@pytest.fixture(autouse=True, scope="session")
def _compile_the_board_code_once_for_all_workers(tmp_path_factory):
    if "PYTEST_XDIST_WORKER" not in os.environ:
        return
    shared, compile_all = tmp_path_factory.getbasetemp().parent, board_code._ours

    @functools.cache
    def from_any_worker(arch, is_compact):
        path = shared / f"board-code-{arch}-{is_compact}.pickle"
        if not path.exists():
            partial = path.with_suffix(f".{os.getpid()}")
            partial.write_bytes(pickle.dumps(compile_all(arch, is_compact)))
            partial.replace(path)
        return pickle.loads(path.read_bytes())

    board_code._ours = from_any_worker


def pytest_runtest_setup(item):
    if item.get_closest_marker("micropython") and not unix_port.available():
        pytest.skip("MicroPython level: the Unix port has no wheel for this platform")
    if item.get_closest_marker("pico") and not find_image():
        pytest.skip("Pico level: no MicroPython image; set MICROPYTHON_UF2 or run `make test-pico`")


@pytest.hookimpl(wrapper=True)
def pytest_collection():
    """The tests and their libraries live to the end, so the collector need never visit them."""
    gc.disable()
    try:
        return (yield)
    finally:
        gc.freeze()
        gc.set_threshold(20_000)
        gc.enable()


@pytest.fixture(autouse=True, scope="module")
def _spare_the_collector_what_earlier_files_left():
    gc.collect(2)
    gc.freeze()
