import ast
import importlib.util
import sys

import machine
import pytest

from stpsign_host.sim import Panel
from stpsign_lab.pico import Pico


@pytest.mark.parametrize(
    ("code", "kind", "is_real"),
    [
        ("from machine import SDCard", ImportError, True),
        ("import rp2; rp2.bootsel_button", AttributeError, True),
        ("import esp32; esp32.NVS", AttributeError, True),
        ("from micropython import RingIO", ImportError, True),
        ("import os; os.dupterm", AttributeError, True),
        ("machine.RTC().memory", AttributeError, True),
        ("machine.Pin(2, hold=True)", NotImplementedError, True),
        ("import select; select.select([machine.UART(0)], [], [], 0)", NotImplementedError, True),
        ("import network", ModuleNotFoundError, True),
        ("from umqtt.simple import MQTTClient", ModuleNotFoundError, True),
        ("from machine import I3C", ImportError, False),
        ("machine.Pim", AttributeError, False),
        ("machine.Pin.OUTPUT", AttributeError, False),
        ("import netwerk", ModuleNotFoundError, False),
    ],
)
def test_only_what_micropython_has_is_called_not_modelled(start, code, kind, is_real):
    start()
    with pytest.raises(kind) as raised:
        exec(code, {"machine": machine})
    message = str(raised.value)
    assert ("not modelled" in message and "supply a fake" in message) == is_real


def test_feature_tests_say_no():
    assert not hasattr(machine, "TouchPad") and not hasattr(machine.Pin, "board")
    assert importlib.util.find_spec("neopixel") is None


def test_the_advice_works(monkeypatch, tmp_path):
    fake, names = object(), {}
    monkeypatch.setattr(machine, "I2S", fake, raising=False)
    monkeypatch.setattr(machine.ADC, "read", fake, raising=False)
    monkeypatch.setitem(sys.modules, "network", fake)
    (tmp_path / "dht.py").write_text("OWN = True")
    monkeypatch.syspath_prepend(tmp_path)
    exec("from machine import I2S\nimport network, dht", names)
    del sys.modules["dht"]
    assert names["I2S"] is names["network"] is machine.ADC.read is fake and names["dht"].OWN


@pytest.fixture(scope="module")
def pico():
    panel = Panel.for_chain("STP16DP05", 1, {"sdi": 19, "clk": 18, "le": 20, "oe": 21})
    with Pico(panel, {}) as board:
        yield board


@pytest.mark.pico
@pytest.mark.xdist_group("names on pico")
def test_every_name_on_a_pico_is_there_or_called_not_modelled(pico):
    classes = ["Pin", "Signal", "ADC", "PWM", "SPI", "I2C", "SoftI2C", "UART", "Timer", "RTC"]
    owners = ["machine", "rp2", "micropython", "uctypes", "framebuf", "gc", "time"]
    owners += [f"machine.{name}" for name in classes] + ["rp2.PIO", "rp2.StateMachine", "rp2.DMA"]
    unexplained = []
    for owner in owners:
        module, _, member = owner.partition(".")
        shimmed = importlib.import_module(module)
        shimmed = getattr(shimmed, member) if member else shimmed
        listing = f"import {module}\nprint(list({owner}.__dict__))"
        for name in ast.literal_eval(pico.exec(listing).strip()):
            try:
                getattr(shimmed, name)
            except AttributeError as error:
                if name[0] != "_" and "not modelled" not in str(error):
                    unexplained.append(f"{owner}.{name}")
    assert unexplained == []


CALLS = """
from machine import *
for call in (
    lambda: I2C(2), lambda: I2C(0, scl=3), lambda: I2C(1, sda=4), lambda: I2C(0).start(),
    lambda: I2C(0).readfrom_mem(8, 0, 1, addrsize=7), lambda: SoftI2C(6, 7),
    lambda: UART(2), lambda: UART(0, tx=4), lambda: UART(1, rx=1), lambda: UART(0, cts=3),
    lambda: UART(0, rxbuf=40000), lambda: UART(0, 9600.0), lambda: UART(0, speed=1),
    lambda: ADC(Pin(4)), lambda: ADC(5), lambda: ADC.CORE_TEMP, lambda: len(unique_id()),
    lambda: lightsleep(4294967), lambda: lightsleep(1.5), lambda: freq(1000),
):
    try:
        print(call())
    except Exception as error:
        print(type(error).__name__, error)
"""


@pytest.mark.pico
@pytest.mark.xdist_group("names on pico")
def test_the_shim_answers_as_a_pico_does(pico, start, capsys):
    start()
    exec(CALLS, {})
    assert capsys.readouterr().out.splitlines() == pico.exec(CALLS, timeout_ms=500).splitlines()
