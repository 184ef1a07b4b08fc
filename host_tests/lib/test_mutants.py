"""Breaks the driver on purpose, to show that the suite notices."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from stpsign_host.resources import LIBRARY

# What is broken, in which file, and the tests that must then fail.
MUTANTS = {
    "short LE pulse": (
        (
            "_ports/rp2_programs.py",
            "set(pins, latch).side(0).delay(low - 1)",
            "set(pins, latch).side(0)",
        ),
        "ports/test_rp2_refresh.py",
    ),
    "missing detection clock": (
        ("_detection.py", "for wait_ns in (0, 2000, 100)", "for wait_ns in (2000, 100)"),
        "test_detection.py",
    ),
    "no proof of detection mode": (
        ("_detection.py", "(255 * background,)", "(255,)"),
        "test_wiring_faults.py::test_every_fault_when_unlit_outputs_read_as_good",
    ),
    "no proof of OE-G and OE-B": (
        ("_detection.py", "not _has_ones(self._test(dark))", "True"),
        "test_wiring_faults.py::test_every_fault_when_unlit_outputs_read_as_good",
    ),
    "short detection window": (("_detection.py", "2000", "100"), "test_detection.py"),
    "one SDO alignment": (
        ("_detection.py", "0 if lasts == [0, 1] else 1", "1"),
        "test_detection.py -k reading",
    ),
    "swapped planes": (
        ("_ports/rp2_timing.py", "shift = depth - 1 - plane", "shift = plane"),
        "ports/test_rp2_refresh.py",
    ),
    "early buffer reuse": (
        ("_ports/refresh.py", "        if self.pending():\n            self.wait()\n", ""),
        "ports/test_rp2_refresh.py -k mixes",
    ),
    "show returns early": (
        ("_ports/refresh.py", "self._pause(self.tail_us)", "pass"),
        "ports/test_rp2_refresh.py -k old_frame",
    ),
    "OE pulses under t_wEN": (
        ("_ports/rp2_timing.py", "shortest = ticks.shortest +", "shortest = 4 +"),
        "ports/test_rp2_refresh.py -k monotonic",
    ),
    "PWM pulses under t_wEN": (
        ("_ports/pwm.py", "if duty < self._shortest:", "if duty < 0:"),
        "test_chain.py -k brightness",
    ),
    "rows change while lit": (
        ("_ports/rp2_programs.py", ".delay(ticks.off - 1)", ""),
        "ports/test_rp2_refresh.py",
    ),
    "no dead time": (
        ("_ports/rp2_timing.py", "(0 if plane else plan[7])", "0"),
        "ports/test_rp2_refresh.py",
    ),
    "clock too fast for a cascade": (
        ("_plan/parts.py", "cascade_ns=(53, 40)", "cascade_ns=(40, 40)"),
        "test_stp24dp05.py",
    ),
    "lit at start-up": (
        ("_ports/output.py", "value=1 - self._wiring.chip.lit", "value=self._wiring.chip.lit"),
        "test_chain.py -k start_up",
    ),
    "no recovery from detection mode": (
        ("_ports/output.py", "in (RESUME_NORMAL, ENTER_DETECTION, RESUME_NORMAL)", "in ()"),
        "test_chain.py -k start_up",
    ),
    "OE timer claimed": (
        (
            "_ports/rp2_refresh.py",
            "        _start_as_copy(",
            "        StateMachine(self._timer)\n        _start_as_copy(",
        ),
        "ports/test_rp2_refresh.py -k stopped_scan",
    ),
    "PIO program leaked": (
        ("_ports/rp2_pio.py", "self._block.remove_program(self.program)", "pass"),
        "test_chain.py -k takes_over",
    ),
    "no start-up writes": (
        ("_ports/output.py", "if self._wiring.chip.registers:", "if False:"),
        "test_modules.py -k FM6126A",
    ),
    "budget applied late": (
        ("_ports/latched.py", "if limit < self._limit:", "if False:"),
        "packer/test_budget.py",
    ),
}


def run_mutant(tmp_path, change, tests):
    module, right, wrong = change
    copy = shutil.copytree(LIBRARY, tmp_path / "stpsign", ignore=shutil.ignore_patterns("*.pyc"))
    source = (copy / module).read_text()
    assert right in source
    (copy / module).write_text(source.replace(right, wrong))
    return subprocess.run(
        [sys.executable, "-m", "pytest", "-xq", "-p", "no:cacheprovider", *tests.split()],
        cwd=Path(__file__).parent,
        env=os.environ | {"PYTHONPATH": str(tmp_path)},
        capture_output=True,
        text=True,
    )


@pytest.mark.slow
@pytest.mark.parametrize("name", MUTANTS)
def test_the_suite_fails(tmp_path, name):
    result = run_mutant(tmp_path, *MUTANTS[name])
    assert result.returncode == pytest.ExitCode.TESTS_FAILED, result.stdout


@pytest.mark.slow
def test_the_same_tests_pass_on_a_harmless_change(tmp_path):
    files = " ".join(sorted({tests.split()[0] for _, tests in MUTANTS.values()}))
    result = run_mutant(tmp_path, ("_chain.py", "cascaded chips", "chips"), files)
    assert result.returncode == pytest.ExitCode.OK, result.stdout
