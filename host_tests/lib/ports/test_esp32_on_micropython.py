"""The ESP32's callback in real MicroPython, with hardware that does nothing."""

import pytest

from stpsign_host import unix_port

pytestmark = pytest.mark.skipif(not unix_port.available(), reason="no Unix port of MicroPython")

ENGINE = """
import micropython, sys
from array import array

class Part:
    OUT = IN = PULL_UP = PULL_DOWN = PERIODIC = ONE_SHOT = 0
    def __init__(self, *args, **keywords): pass
    def __call__(self, level): pass
    init = deinit = __init__
    def wait_done(self, timeout): return True
    def write_pulses(self, pulses, level): pass

class Modules:
    Pin = Timer = RMT = SPI = Part
    def freq(): return 160000000

sys.modules["machine"] = sys.modules["esp32"] = Modules
from stpsign._plan.schedule import plan_schedule
from stpsign._plan.sign import plan_sign
from stpsign._ports import gpio
from stpsign._ports.esp32 import Esp32Port
from stpsign._ports.esp32_refresh import TimerEngine

def kernel(table, frame, size=0): pass  # the real ones write to 32-bit addresses
gpio.play = gpio.shift_serial = gpio.shift_parallel = kernel
config = {"board": "esp32", "chip": "STP16DP05", "width": 16, "height": 8, "scan": 8, "depth": 4}
spec, _ = plan_sign(config | {"transport": "gpio", "refresh_hz": 50})
engine = TimerEngine(Esp32Port("ESP32"), spec, plan_schedule(spec, 160000000))
engine.open()
"""


def test_a_callback_allocates_nothing_and_never_takes_what_is_pending():
    """MicroPython looks for a Ctrl-C and for a scheduled function at the same points."""
    script = """
from time import sleep_us
seen = [None]
def note(_): seen[0] = engine._slot
def tick():
    micropython.schedule(note, None)
    engine._tick(None)
    sleep_us(1000)
slots = []
for _ in range(40):
    micropython.heap_lock()
    tick()
    micropython.heap_unlock()
    for _ in range(2): pass
    slots.append(seen[0])
print(*slots)
"""
    slots = [int(slot) for slot in unix_port.run(ENGINE + script).split()]
    # A busy PC can make a callback miss its turn, so a slot may be seen twice.
    assert list(dict.fromkeys(slots))[:8] == list(range(1, 9))
