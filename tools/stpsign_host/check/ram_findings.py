"""What to tell the user of RAM: for a sign alone, and for a whole folder."""

from stpsign_host.check import ram
from stpsign_host.check._design import Design
from stpsign_host.check._rules import Findings
from stpsign_host.check.ram_demand import NETWORK_PARTS, Demand, without
from stpsign_host.profiles import Profile

_SMALLER_SIGN = "lower the sign's depth or size"
_OPTIONAL_PARTS = {
    "MQTT": "mqtt",
    "DDP": "ddp",
    "self-test": "self_test",
    "program": "the program",
}
_MOST_FIXES = 3


def sign_alone(design: Design, buffer_bytes: int) -> Findings:
    figures, profile = ram.measured(), design.profile
    kind = "static sign" if design.spec.engine == "latched" else "refreshed sign"
    free = profile.heap_bytes - figures.sign_bytes[kind] - ram.RESERVE_BYTES
    left = free - figures.show_bytes
    start = f"the sign needs {buffer_bytes} bytes of RAM, and the {profile.title} has about"
    fix = "lower the depth or the size, or use a board with more"
    if buffer_bytes > free:
        yield "error", f"{start} {free} for it: {fix}"
    elif buffer_bytes > left:
        yield "warning", f"{start} {left} beside a running show: {fix}"
    elif profile.is_rp2 and left - buffer_bytes < ram.NEXT_VERSION_BYTES:
        yield (
            "warning",
            f"the sign fits MicroPython 1.28 with about {left - buffer_bytes} bytes to spare, and "
            f"1.29 has {ram.NEXT_VERSION_BYTES} fewer: stay on 1.28, or make it smaller",
        )


def whole_folder(demand: Demand, profile: Profile, budget: ram.RamBudget) -> Findings:
    """An error only if the show cannot play even without the network, which a board can give up,
    and which a frozen build has room for."""
    if budget.fits:
        return
    alone = ram.budget_for(without(demand, NETWORK_PARTS), profile)
    has = f"the {profile.title} has {profile.heap_bytes}"
    if alone.fits:
        yield (
            "warning",
            f"with the network the sign needs about {budget.wanted_bytes} bytes of RAM, and {has}, "
            "so it may refuse requests, skip items or play without the network: use a frozen "
            f"build or a board with more; or {_advice(demand, budget)}",
        )
        return
    start = f"the sign and its show need about {alone.wanted_bytes} bytes of RAM, and {has}"
    fix = _advice(without(demand, NETWORK_PARTS), alone)
    if alone.spare_bytes < ram.RESERVE_BYTES // 2:
        yield "error", f"{start}: {fix}"
    else:
        yield "warning", f"{start}, so items may be skipped: {fix}"


def _advice(demand: Demand, budget: ram.RamBudget) -> str:
    """The changes that would save the most, largest first."""
    estimate, figures = budget.estimate, ram.measured()
    fewer = f"use fewer or shorter items, as show.json has {demand.show_bytes} bytes"
    savings = {
        _SMALLER_SIGN: demand.sign_bytes,
        estimate.item_advice: estimate.item_bytes,
        fewer: figures.cost(demand.kept),
    }
    for part in demand.parts & _OPTIONAL_PARTS.keys():
        saved = estimate.peak_bytes - ram.Estimate(without(demand, {part}), True).peak_bytes
        savings[f"do without {_OPTIONAL_PARTS[part]} ({saved} bytes)"] = saved
    best = sorted(savings, key=lambda fix: (-savings[fix], fix))[:_MOST_FIXES]
    return "; or ".join(best)
