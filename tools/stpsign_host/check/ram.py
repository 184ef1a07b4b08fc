"""Whether a folder fits in its board's RAM.

Code is costed from the .mpy files that deploy installs, so it follows the source. All else is in
ram_figures.json, which `python -m stpsign_lab.bench.ram_figures` measures on the emulator.
"""

import functools
import json
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from stpsign_host import board_code, mpy
from stpsign_host.check.ram_demand import Demand, Need, Turn
from stpsign_host.profiles import Profile

FIGURES_FILE = Path(__file__).with_name("ram_figures.json")
COMPACT_CODE = "compact code"  # a part, since line numbers take less heap a byte than code

# What must stay free at the busiest moment, since the free heap is in small pieces.
RESERVE_BYTES = 11_000
# A buffer larger than most gaps needs one of its own, and wastes the ends of others.
_USUAL_GAP_BYTES, _WASTE_A_BYTE, _MOST_WASTE_BYTES = 2048, 0.75, 4000
NEXT_VERSION_BYTES = 13_000  # what MicroPython 1.29 takes of the heap that an RP2 has in 1.28
# On a nearly full heap, by `stpsign._app_api.while_detecting`.
_UNLOADED_TO_DETECT = ("stpsign._scenes.transitions", "stpsign.image")
_MEASURED_ARCH = "armv6m"
# MicroPython's qstr.c lists names in pools, each twice as long as the last.
_FIRST_POOL, _BYTES_A_NAME = 10, 6
_UNFORESEEN_NAMES = 10  # so that a doubt about the next pool counts against the folder


@dataclass(frozen=True)
class Part:
    """What a feature adds to the plainest sign, beyond what its .mpy files account for."""

    modules: list[str] = field(default_factory=list)  # that stay loaded
    temporary: list[str] = field(default_factory=list)  # that leave only their names
    names: int = 0
    kept_bytes: int = 0
    busy_bytes: int = 0  # more, while it starts a scene, answers a request or tests the LEDs


@dataclass
class Figures:
    heap_bytes: dict[str, int] = field(default_factory=dict)  # by board
    sign_bytes: dict[str, int] = field(default_factory=dict)  # a `Sign` alone, less its buffers
    show_bytes: int = 0  # more, for the firmware playing plain text
    prices: dict[str, float] = field(default_factory=dict)  # in bytes, of what a `Demand` counts
    parts: dict[str, Part] = field(default_factory=dict)
    built_in_names: list[str] = field(default_factory=list)  # MicroPython has these in flash
    measured_code: dict[str, int] = field(default_factory=dict)  # each module's size at the time

    def cost(self, counts: Mapping[str, int]) -> int:
        return round(sum(self.prices.get(name, 0) * count for name, count in counts.items()))


@functools.cache
def measured() -> Figures:
    fields = json.loads(FIGURES_FILE.read_text("utf-8"))
    return Figures(**fields | {"parts": {k: Part(**v) for k, v in fields["parts"].items()}})


class Module(NamedTuple):
    code_bytes: int  # of its .mpy file, without the names
    names: frozenset[str]


@functools.cache
def _module(data: bytes) -> Module:
    table = mpy.name_table(data)
    size = len(data) - sum(name.end - name.start for name in table)
    return Module(size, frozenset(name.text for name in table))


@functools.cache
def modules_of(is_compact: bool, shares_microdot: bool = False) -> dict[str, Module]:
    code = board_code.compiled(_MEASURED_ARCH, is_compact, shares_microdot)
    return {mpy.module_name(path): _module(data) for path, data in code.items()}


class Estimate:
    """The heap that a folder has in use: for good, and at three kinds of moment."""

    def __init__(self, demand: Demand, is_compact: bool, figures: Figures | None = None) -> None:
        """Give `figures` only while measuring them: nothing is then added for doubt."""
        unforeseen_names = 0 if figures else _UNFORESEEN_NAMES
        self._figures = figures = figures or measured()
        self._code = modules_of(is_compact, demand.imports_microdot)
        used = demand.parts | ({COMPACT_CODE} if is_compact else set())
        parts = [figures.parts.get(name, Part()) for name in used]
        program = [
            _module(mpy.compile_source(path, data, _MEASURED_ARCH) if path[-3:] == ".py" else data)
            for path, data in demand.program.items()
        ]
        at_start = {name for part in parts for name in part.modules}
        at_start.discard("microdot")
        if demand.imports_microdot or ("HTTP" in demand.parts and not is_compact):
            at_start.add("microdot")
        self.modules = at_start | demand.item_modules
        self.imported = self.modules.union(*(part.temporary for part in parts))

        names = {name for one in [*self._known(self.imported), *program] for name in one.names}
        self.names = names.difference(figures.built_in_names)
        self.name_count = len(self.names) + sum(part.names for part in parts)
        self.kept_bytes = (
            self._code_bytes([*self._known(self.modules), *program])
            + sum(len(name.encode()) + 1 for name in self.names)
            + _pool_bytes(self.name_count + unforeseen_names)
            + sum(part.kept_bytes for part in parts)
            + figures.cost(demand.kept)
            + demand.sign_bytes
            + demand.frame_bytes
        )

        self.item_bytes, self.item_advice = max(map(self._turn, demand.turns))
        busy = {name: figures.parts.get(name, Part()).busy_bytes for name in demand.parts}
        scene = busy.pop("refreshed sign", 0) + busy.pop("static sign", 0)
        self.playing_bytes = self.kept_bytes + scene + self.item_bytes
        if "self-test" in busy:
            busy["self-test"] += figures.cost({"tested channel": demand.channels})
        if "HTTP" in busy:  # any of this may be asked for in the middle of an item
            busy["HTTP"] += figures.cost({"picture byte": demand.picture_bytes})
            self.busy_bytes = self.playing_bytes + max(busy.values())
        else:
            between_items = busy.pop("self-test", 0)
            idle = [name for name in self.modules if name.startswith(_UNLOADED_TO_DETECT)]
            self.busy_bytes = max(
                self.playing_bytes + max(busy.values(), default=0),
                self.kept_bytes + scene + between_items - self._code_bytes(self._known(idle)),
            )

        # Files are read, and a program compiled, before the items' code is loaded.
        largest = max((module.code_bytes for module in program), default=0)
        self.starting_bytes = (
            self.kept_bytes
            - self._code_bytes(self._known(self.modules - at_start))
            + max(
                figures.cost({"show byte being read": demand.show_bytes}),
                figures.cost({"program byte being compiled": largest}),
            )
        )

    @property
    def peak_bytes(self) -> int:
        return max(self.busy_bytes, self.starting_bytes)

    def _known(self, names: Iterable[str]) -> list[Module]:
        return [self._code[name] for name in names if name in self._code]

    def _code_bytes(self, modules: list[Module]) -> int:
        return self._figures.cost({"code byte": sum(module.code_bytes for module in modules)})

    def _turn(self, turn: Turn) -> tuple[int, str]:
        def priced(need: Need) -> tuple[int, str]:
            return self._figures.cost(need.counts), need.advice

        at_once = [priced(turn.own), *(max(map(priced, zone)) for zone in turn.zones)]
        return sum(size for size, _ in at_once), max(at_once)[1]


def _pool_bytes(names: int) -> int:
    capacity, pool = 0, _FIRST_POOL
    while capacity < names:
        capacity, pool = capacity + pool, 2 * pool
    return capacity * _BYTES_A_NAME


class RamBudget(NamedTuple):
    heap_bytes: int
    needed_bytes: int  # at the busiest moment
    reserve_bytes: int
    is_compact: bool  # it needs `board_code`'s compact form
    estimate: Estimate

    @property
    def spare_bytes(self) -> int:
        return self.heap_bytes - self.needed_bytes

    @property
    def wanted_bytes(self) -> int:
        return self.needed_bytes + self.reserve_bytes

    @property
    def fits(self) -> bool:
        return self.spare_bytes >= self.reserve_bytes


def budget_for(demand: Demand, profile: Profile) -> RamBudget:
    """The code stays as it is written if that fits, on the next MicroPython too."""
    waste = round(_WASTE_A_BYTE * max(0, demand.largest_buffer - _USUAL_GAP_BYTES))
    reserve = max(RESERVE_BYTES + min(waste, _MOST_WASTE_BYTES), demand.largest_buffer)
    for is_compact in (False, True):
        estimate = Estimate(demand, is_compact)
        budget = RamBudget(profile.heap_bytes, estimate.peak_bytes, reserve, is_compact, estimate)
        if budget.spare_bytes >= budget.reserve_bytes + profile.is_rp2 * NEXT_VERSION_BYTES:
            break
    return budget
