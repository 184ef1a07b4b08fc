"""The plan is pure, and leaves RAM."""

import subprocess
import sys

import pytest

from stpsign_host import unix_port

PLAN = """
import gc, sys
import stpsign
from stpsign._imports import TemporaryImports

with TemporaryImports("stpsign._plan"):
    from stpsign._plan.schedule import plan_schedule
    from stpsign._plan.sign import plan_sign

    spec, _ = plan_sign({"board": "pico", "chip": "STP16DP05", "width": 8, "height": 8, "scan": 8})
    schedule = plan_schedule(spec, 125000000)
print(spec.wiring.bit(0), round(schedule.refresh_hz), [n for n in sys.modules if "_plan" in n])
"""


def test_it_runs_with_no_shim():
    result = subprocess.run([sys.executable, "-c", PLAN], capture_output=True, text=True)
    assert result.stdout == "15 200 []\n", result.stderr


@pytest.mark.micropython
def test_a_stray_reference_does_not_keep_the_plan():
    # `plan_sign` stays as a global, as a number that looks like its address might.
    heap = "\n_ = None\ngc.collect()\nprint(gc.mem_alloc())"
    unloaded = unix_port.run(PLAN + heap).splitlines()
    kept = unix_port.run(PLAN.replace("with TemporaryImports", "if ") + heap).splitlines()
    assert unloaded[0] == "15 200 []"
    assert int(kept[1]) - int(unloaded[1]) > 15_000


@pytest.mark.micropython
def test_what_a_show_has_imported_stays():
    script = "from stpsign._kinds import check_item\n" + PLAN
    printed = unix_port.run(script + "print(check_item('item', {'text': 'Hi'}, {})['kind'])")
    assert printed.splitlines()[1] == "text"
