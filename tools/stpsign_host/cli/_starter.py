"""The files of a new sign, on a board and at a depth that `stpsign check` finds them to fit."""

import json
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from stpsign._plan.host import KeyedValueError
from stpsign_host.check import Design, check_sign
from stpsign_host.folder import load_folder
from stpsign_host.folder.network import NETWORK_FILE, check_radio, new_network
from stpsign_host.profiles import all_profiles, load_profile
from stpsign_host.review import review

Json = dict[str, Any]

_USE_A_PICO = "use a Pico, with --board pico"
_COLOUR_DEPTHS = (8, 6, 4, 3, 2)
_LEAST_GOOD_DEPTH = 4  # a larger board is better than fewer colours than this gives
_VISUAL_RATES = (1920, 960)
_LEAST_GOOD_LIGHT = 0.75
_SETTINGS = {"format": 1, "brightness": 1.0, "self_test_minutes": 60, "watchdog": False}


@dataclass(frozen=True)
class Starter:
    files: dict[str, Json]  # all but network.json
    errors: list[str]
    warnings: list[str]
    ram_shortage: str
    choices: tuple[str, ...] = ()  # what RAM decided, as sentences


def starter_for(requested: Json, with_wifi: bool) -> Starter:
    """On the board that `requested` names, or else on the smallest Pico that has the RAM."""
    if "board" in requested:
        starter = _on_board(requested["board"], requested, with_wifi)
        if starter.ram_shortage and (other := _pico_that_fits(requested, with_wifi)):
            advice = f". The sign fits with --board {other}"
            starter = replace(starter, ram_shortage=starter.ram_shortage + advice)
    else:
        starter = _on_smallest_pico(requested, with_wifi)
    if starter.errors:
        raise ValueError(starter.ram_shortage or starter.errors[0])
    if starter.ram_shortage:
        starter.warnings.append(starter.ram_shortage)
        return starter
    return _steadied(starter, with_wifi)


def _steadied(starter: Starter, with_wifi: bool) -> Starter:
    """With the best visual_hz that leaves good light, and brings no new finding."""
    config = starter.files["sign.json"]
    if Design(config).spec.engine != "pio":
        return starter
    for visual_hz in _VISUAL_RATES:
        variant = config | {"visual_hz": visual_hz}
        variant["pins"] = variant.pop("pins")
        if (check_sign(variant).light or 0) < _LEAST_GOOD_LIGHT:
            continue
        steady = _reviewed(variant, with_wifi)
        if steady.ram_shortage:
            choice = f"There is no visual_hz, since {config['board']} has too little RAM for it."
            return replace(starter, choices=(*starter.choices, choice))
        if not steady.errors and len(steady.warnings) <= len(starter.warnings):
            return replace(steady, choices=starter.choices)
    return starter


def _on_smallest_pico(requested: Json, with_wifi: bool) -> Starter:
    """If none has the RAM, on the largest."""
    profiles = sorted(all_profiles(), key=lambda profile: profile.heap_bytes)
    picos = [
        each.name
        for each in profiles
        if each.name.startswith("pico") and each.has_radio == with_wifi
    ]
    for board in picos:
        least_depth = 1 if board == picos[-1] else _LEAST_GOOD_DEPTH
        starter = _on_board(board, requested, with_wifi, least_depth)
        if not starter.ram_shortage:
            break
    if board == picos[0]:
        return starter
    choice = f"The board is {board}, since {picos[0]} has too little RAM."
    return replace(starter, choices=(choice, *starter.choices))


def _pico_that_fits(requested: Json, with_wifi: bool) -> str | None:
    try:
        starter = _on_smallest_pico(requested, with_wifi)
    except ValueError:  # such as pins that only the board asked for has
        return None
    return None if starter.errors or starter.ram_shortage else starter.files["sign.json"]["board"]


def _on_board(board: str, requested: Json, with_wifi: bool, least_depth: int = 1) -> Starter:
    """At the best depth that fits, down to `least_depth`. If none does, it has a shortage."""
    config = _completed({"format": 1, "board": board} | requested | {"board": board}, with_wifi)
    best, *lower = _variants(config)
    starter = _reviewed(best, with_wifi)
    for variant in lower:
        if not starter.ram_shortage or variant["depth"] < least_depth:
            break
        smaller = _reviewed(variant, with_wifi)
        if starter.errors or not smaller.ram_shortage:
            choice = (
                f"The depth is {variant['depth']}, since {board} has too little RAM for "
                f"{best['depth']}."
            )
            starter = replace(smaller, choices=(choice,))
    return starter


def _completed(config: Json, with_wifi: bool) -> Json:
    """With its size, supply and pins spelt out."""
    try:
        design = Design(config)
    except KeyedValueError as error:
        if error.kind != "missing" or not isinstance(error.detail, int):
            raise
        gpios = ",".join(["N"] * error.detail)
        is_module_on_esp32 = "module" in config and not load_profile(config["board"]).is_rp2
        other_way = f"; or {_USE_A_PICO}" if is_module_on_esp32 else ""
        raise ValueError(f"{error}, as --pin {error.key[-1]}={gpios}{other_way}") from None
    if with_wifi:
        check_radio(design.profile, "give --board")
    if "module" in config:
        _check_rate(config, design.profile.is_rp2)
        config |= {"width": design.canvas.width, "height": design.canvas.height}
    elif design.wiring.vdd > 3.3:
        config |= {"vdd": design.wiring.vdd, "level_shifter": True}
    config.pop("pins", None)
    return config | {"pins": design.every_pin()}


def _check_rate(config: Json, is_rp2: bool) -> None:
    """The board's own refusal advises a lower refresh_hz, which would flicker."""
    try:
        Design(config | {"depth": 1}).schedule()
    except KeyedValueError as error:
        if error.key == ("refresh_hz",) and not is_rp2:
            problem = "an ESP32 cannot refresh this sign 100 times a second, so it would flicker"
            raise ValueError(f"{problem}: {_USE_A_PICO}") from None


def _variants(config: Json) -> Iterator[Json]:
    """A colour sign at each depth that brings no new finding, since 1 has only eight colours."""
    canvas = Design(config).canvas
    if "depth" in config or canvas.colours == 1 or canvas.digits:
        yield config
        return
    warnings = len(check_sign(config).warnings)
    for depth in (*_COLOUR_DEPTHS, 1):
        variant = config | {"depth": depth}
        variant["pins"] = variant.pop("pins")
        report = check_sign(variant)
        if depth == 1 or (not report.errors and len(report.warnings) <= warnings):
            yield variant


def _reviewed(config: Json, with_wifi: bool) -> Starter:
    files = {"sign.json": config, "settings.json": _SETTINGS, **_first_show(config)}
    network = {NETWORK_FILE: new_network("sign")} if with_wifi else {}
    with tempfile.TemporaryDirectory() as draft:
        for name, content in (files | network).items():
            Path(draft, name).write_text(json.dumps(content), encoding="utf-8")
        report = review(load_folder(draft))
    shortage = report.ram_shortage
    warnings = [warning for warning in check_sign(config).warnings if warning != shortage]
    return Starter(files, report.errors, warnings, shortage)


def _first_show(config: Json) -> dict[str, Json]:
    canvas = Design(config).canvas
    if canvas.digits:
        items = [{"text": "HELLO"}, {"number": "1234567890"[: canvas.digits]}]
        return {"show.json": {"format": 1, "items": items}}
    if canvas.height < 7:
        return {}
    # The board's own font is a row shorter than sans.
    defaults = {"defaults": {"font": "sans"}} if canvas.height > 7 else {}
    return {"show.json": {"format": 1, **defaults, "items": [{"text": "Hello, world!"}]}}
