import gc

import pytest
from hypothesis import HealthCheck, settings

from stpsign_host import unix_port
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
        gc.enable()


@pytest.fixture(autouse=True, scope="module")
def _spare_the_collector_what_earlier_files_left():
    gc.collect(2)
    gc.freeze()
