"""What the benchmarks share: a figure, a board with a sign on it, and a stopwatch."""

import json
from dataclasses import dataclass
from typing import Any

from stpsign_host.check import Design
from stpsign_host.resources import BOARDS
from stpsign_host.sim import Panel
from stpsign_lab.pico import Pico, library_files

CYCLES_A_MICROSECOND = 125
WAVESHARE_PINS = {
    "sdi": [2, 3, 4, 5, 8, 9],
    "rows": [10, 16, 18, 20],
    "clk": 11,
    "le": 12,
    "oe": 13,
}

# A time includes one turn of the loop that makes the call.
_STOPWATCH = """
import gc, time
def measure(call, repeats):
    call()
    gc.collect()
    gc.disable()
    before = gc.mem_alloc()
    start = time.ticks_us()
    for _ in range(repeats):
        call()
    microseconds = time.ticks_diff(time.ticks_us(), start)
    allocated = gc.mem_alloc() - before
    gc.enable()
    print(microseconds / repeats, allocated)
def heap():
    gc.collect()
    return gc.mem_alloc()
"""


@dataclass(frozen=True)
class Figure:
    name: str
    value: float
    unit: str
    at_most: float | None = None
    at_least: float | None = None

    @property
    def missed(self) -> bool:
        too_high = self.at_most is not None and self.value > self.at_most
        return too_high or (self.at_least is not None and self.value < self.at_least)

    def __str__(self) -> str:
        bounds = {"at most": self.at_most, "at least": self.at_least}
        target = "".join(f"{word} {n:g}" for word, n in bounds.items() if n is not None)
        verdict = "  MISSED" if self.missed else ""
        return (
            f"{self.name:<52}{round(self.value, 2):>10g} {self.unit:<17}{target}{verdict}".rstrip()
        )


def example(name: str, **changes: Any) -> dict[str, Any]:
    return dict(json.loads((BOARDS / name / "sign.json").read_text()), **changes)


def wired(config: dict[str, Any]) -> Panel:
    return Panel(config | {"pins": Design(config).every_pin()})


def boot(
    panel: Panel, config: dict[str, Any] | None = None, assets: dict[str, bytes] | None = None
) -> Pico:
    """A Pico stepped clock by clock, holding the library as .mpy and `config` as sign.json."""
    files = library_files() | {"sign.json": json.dumps(config).encode()} | (assets or {})
    pico = Pico(panel, files, exact=True)
    pico.exec(_STOPWATCH)
    return pico


def measure(pico: Pico, call: str, repeats: int = 10) -> tuple[float, int]:
    """Microseconds a call, and the bytes that all the calls allocated."""
    microseconds, allocated = pico.exec(f"measure({call}, {repeats})").split()
    return float(microseconds), int(allocated)
