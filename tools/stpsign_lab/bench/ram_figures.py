"""Measures what `stpsign check` knows of RAM, on the emulated Pico and Pico W, and stores it.

Each probe is a folder that differs in one thing from those before it. Whatever its heap holds
beyond the estimate so far is that thing's cost.
"""

import json
import string
import sys
import tempfile
from collections.abc import Callable
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any, NamedTuple

from stpsign_host.board.contents import code_files
from stpsign_host.check import ram
from stpsign_host.check.ram_demand import Demand, demand_of
from stpsign_host.profiles import load_profile
from stpsign_lab.bench.trial import Folder, Outcome, Trial, sign_folder
from stpsign_lab.pico import Pico

_PINS = {"sdi": 3, "clk": 2, "le": 4, "oe": 5}
_STATIC = {"board": "pico", "chip": "STP16DP05", "width": 32, "height": 8, "pins": _PINS}
_REFRESHED = _STATIC | {"scan": 8, "depth": 4, "pins": _PINS | {"rows": [8, 9, 10]}}
_TESTED = _REFRESHED | {"pins": _PINS | {"rows": [8, 9, 10], "sdo": 0}}
_WIRELESS = _REFRESHED | {"board": "pico_w"}
_PLAIN = Folder(_REFRESHED, [{"text": "Hi"}])
_ONLINE = _PLAIN._replace(sign=_WIRELESS, network={"ntp": False})
_LONG = "to be or not " * 50
_PROGRAM = (
    "import asyncio\nasync def main(app):\n    app.values['a'] = 1\n    await asyncio.sleep(99)\n"
)
_FUNCTION = (
    "def step%d(app, n):\n    if n > 3 and app.values.get('a'):\n"
    "        app.values['a'] = [n * 2 + k for k in range(n)][-1]\n    return 'at %%d' %% n\n"
)


def _with_sign(**keys: Any) -> Folder:
    return _PLAIN._replace(sign=_REFRESHED | keys)


def _with_settings(**keys: Any) -> Folder:
    return _PLAIN._replace(settings=keys)


def _with_items(*items: Any) -> Folder:
    return _PLAIN._replace(items=list(items))


_HUB75_PINS = {"sdi": [0, 1, 2, 3, 4, 5], "clk": 11, "le": 12, "oe": 13, "rows": [6, 7, 8]}
PART_PROBES = {
    "static sign": _PLAIN._replace(sign=_STATIC),
    "refreshed sign": _PLAIN,
    "visual_hz": _with_sign(visual_hz=1920, depth=2),
    "slices": _with_sign(visual_hz=1920, depth=8),
    "colour": _with_sign(chip="STP24DP05"),
    "module": _PLAIN._replace(sign={"board": "pico", "module": "hub75-32x16", "pins": _HUB75_PINS}),
    "current budget": _with_sign(rext=976, budget_ma=100),
    "self-test": _PLAIN._replace(sign=_TESTED),
    "time zone": _with_settings(timezone="Europe/Berlin"),
    "dimming": _with_settings(schedule={"07:00": 1, "22:00": 0.2}, sensor={"pin": 26}),
    "watchdog": _with_settings(watchdog=True),
    "DS3231": _with_settings(ds3231={"sda": 20, "scl": 21}),
    "program": _PLAIN._replace(program=_PROGRAM),
    "values over USB": _with_items({"template": "{a}"}),
    ram.COMPACT_CODE: _PLAIN,
    "HTTP": _ONLINE,
    "NTP": _ONLINE._replace(network={"ntp": "time.test"}, settings={"timezone": "UTC"}),
    "MQTT": _ONLINE._replace(network={"ntp": False, "mqtt": {"host": "broker.test"}}),
    "DDP": _ONLINE._replace(network={"ntp": False, "ddp": True}),
}


class PriceProbe(NamedTuple):
    folder: Folder
    moment: str  # "settled", or a part of the trial


_BOXES = [{"box": [4 * n, 0, 4, 8], "items": [{"text": "i"}]} for n in range(8)]
_FIELDS = "".join(f"{{{letter}}}" for letter in string.ascii_lowercase[:16])
_OPTIONS = {"seconds": 0.1, "speed": 999, "blink": False, "align": "left", "scale": 1}
# Items that are never reached leave the probe quick.
PRICE_PROBES = {
    "object": PriceProbe(
        _PLAIN._replace(unplayed=[{"text": f"i{n}"} for n in range(150)]), "settled"
    ),
    "key": PriceProbe(
        _PLAIN._replace(unplayed=[{"text": f"i{n}"} | _OPTIONS for n in range(100)]), "settled"
    ),
    "show byte being read": PriceProbe(
        _PLAIN._replace(unplayed=[{"text": f"{n} {_LONG * 2}"} for n in range(20)]), "start"
    ),
    "character": PriceProbe(_with_items({"text": _LONG}), "playing"),
    "glyph": PriceProbe(_with_items({"text": string.printable[:94]}), "playing"),
    "styled character": PriceProbe(_with_items({"text": _LONG, "blink": True}), "playing"),
    "zone": PriceProbe(_with_items({"zones": _BOXES}), "playing"),
    "value": PriceProbe(_with_items({"template": _FIELDS}), "settled"),
    "program byte being compiled": PriceProbe(
        _PLAIN._replace(program=_PROGRAM + "".join(_FUNCTION % n for n in range(40))), "start"
    ),
    "tested channel": PriceProbe(
        _PLAIN._replace(sign=_TESTED | {"width": 640, "height": 16, "refresh_hz": 20}), "self-test"
    ),
    "picture byte": PriceProbe(
        _ONLINE._replace(sign=_WIRELESS | {"width": 256, "height": 32, "depth": 2}), "requests"
    ),
}

_LIST_MODULES = "import sys\nprint(*sys.modules)"
_USED = """
import gc, micropython
gc.collect()
print(gc.mem_alloc())
micropython.qstr_info()
"""


class _Probed(NamedTuple):
    demand: Demand
    is_compact: bool
    outcome: Outcome
    modules: set[str]


def _probe(folder: Folder, is_compact: bool) -> _Probed:
    with tempfile.TemporaryDirectory() as scratch:
        sign = sign_folder(folder, Path(scratch))
    trial = Trial(code_files(load_profile(folder.sign["board"]), sign, is_compact) | sign, folder)
    outcome = trial.run(rounds=1)
    if outcome.faults:
        raise RuntimeError(f"a probe failed: {outcome.faults}")
    assert outcome.names
    modules = set(trial.pico.exec(_LIST_MODULES).split())
    demand = demand_of({path.removeprefix("sign/"): data for path, data in sign.items()})
    return _Probed(demand, is_compact, outcome, modules)


def _add_part(figures: ram.Figures, name: str, probed: _Probed) -> None:
    def estimate(**found: Any) -> ram.Estimate:
        figures.parts[name] = replace(figures.parts.get(name, ram.Part()), **found)
        return ram.Estimate(probed.demand, probed.is_compact, figures)

    code, outcome = ram.modules_of(probed.is_compact), probed.outcome
    imported = outcome.names & code.keys()
    spelt = {word for module in imported for word in code[module].names}
    figures.built_in_names = sorted({*figures.built_in_names, *(spelt - outcome.names)})
    before = estimate(modules=[], temporary=[], names=0, kept_bytes=0, busy_bytes=0)
    # A message over the network brings the code of a text item, whatever the show has.
    known = before.modules - probed.demand.item_modules if name == "HTTP" else before.modules
    so_far = estimate(
        modules=sorted((probed.modules & code.keys()) - known),
        temporary=sorted(imported - probed.modules - before.imported),
    )
    so_far = estimate(names=len(outcome.names) - so_far.name_count)
    so_far = estimate(kept_bytes=outcome.settled_bytes - so_far.kept_bytes)
    busiest = max(used for part, used in outcome.peaks.items() if part != "start")
    if name.endswith(" sign") or busiest > so_far.busy_bytes:
        estimate(busy_bytes=max(0, busiest - so_far.playing_bytes))


def _set_price(figures: ram.Figures, name: str, probed: _Probed, moment: str) -> None:
    def estimated(price: float) -> int:
        figures.prices[name] = price
        estimate = ram.Estimate(probed.demand, probed.is_compact, figures)
        return {
            "settled": estimate.kept_bytes,
            "start": estimate.starting_bytes,
            "playing": estimate.playing_bytes,
            "requests": estimate.busy_bytes,
            "self-test": estimate.busy_bytes,
        }[moment]

    used = (probed.outcome.peaks | {"settled": probed.outcome.settled_bytes})[moment]
    # Two high prices give the slope, as a low one can hide behind another cost.
    high, higher = estimated(1000), estimated(2000)
    figures.prices[name] = max(0, round(1000 - (high - used) * 1000 / (higher - high), 2))


def _code_price(files: dict[str, bytes], modules: list[str]) -> float:
    """What loading takes beyond the names, for a byte of .mpy."""
    pico = Pico(files=files | {"main.py": b""}, fast=True)

    def used() -> int:
        said = pico.exec(_USED)
        return int(said.split()[0]) - int(said.rpartition("=")[2])

    before, loaded = used(), set(pico.exec(_LIST_MODULES).split())
    for module in modules:
        pico.exec(f"gc.collect()\n__import__({module!r})")
    added, code = set(pico.exec(_LIST_MODULES).split()) - loaded, ram.modules_of(False)
    return round((used() - before) / sum(code[name].code_bytes for name in added & code.keys()), 2)


def _sign_alone(folder: Folder) -> int:
    with tempfile.TemporaryDirectory() as scratch:
        sign = sign_folder(folder, Path(scratch))
    files = code_files(load_profile("pico"), sign) | sign | {"main.py": b""}
    build = "from stpsign import Sign\nsign = Sign.from_file('sign/sign.json')"
    return int(Pico(files=files, fast=True).exec(build + _USED).split()[0]) - _buffers(sign)


def _buffers(sign: dict[str, bytes]) -> int:
    return demand_of({"sign.json": sign["sign/sign.json"]}).sign_bytes


def measure(tell: Callable[[str], object]) -> ram.Figures:
    figures = ram.Figures(prices={"byte": 1})
    figures.measured_code = {name: one.code_bytes for name, one in ram.modules_of(False).items()}
    probes = {}
    for name, folder in (PART_PROBES | {k: v.folder for k, v in PRICE_PROBES.items()}).items():
        # A Pico W has no room for some of the network otherwise.
        is_compact = name == ram.COMPACT_CODE or folder.network is not None
        probes[name] = probed = _probe(folder, is_compact)
        figures.heap_bytes[folder.sign["board"]] = probed.outcome.heap_bytes
        tell(f"{name}: {probed.outcome.settled_bytes} B settled, peaks {probed.outcome.peaks}")
    plain = probes["refreshed sign"]
    everyday = probes["values over USB"].modules & figures.measured_code.keys()
    figures.prices["code byte"] = _code_price(code_files(load_profile("pico")), sorted(everyday))
    # The plainest probe already has a little of most things, so the figures settle in turns.
    for _ in range(4):
        figures.parts.clear()
        for name in PART_PROBES:
            _add_part(figures, name, probes[name])
        for name, probe in PRICE_PROBES.items():
            _set_price(figures, name, probes[name], probe.moment)
    figures.sign_bytes = {
        name: _sign_alone(PART_PROBES[name]) for name in ("static sign", "refreshed sign")
    }
    beside_buffers = max(plain.outcome.peaks.values()) - plain.demand.sign_bytes
    figures.show_bytes = beside_buffers - figures.sign_bytes["refreshed sign"]
    return figures


def main() -> None:
    figures = measure(lambda line: print(line, file=sys.stderr, flush=True))
    ram.FIGURES_FILE.write_text(json.dumps(asdict(figures), indent=1) + "\n", "utf-8")


if __name__ == "__main__":
    main()
