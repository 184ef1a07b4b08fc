"""All that is wrong with a folder: its design, and whether its show suits the sign and board."""

import json
from collections import defaultdict
from collections.abc import Iterator
from contextlib import nullcontext
from datetime import datetime
from typing import Any

from stpsign._plan.host import KeyedValueError
from stpsign_host import board_code, bundle
from stpsign_host.check import (
    Design,
    Report,
    check_design,
    flash,
    note,
    note_ram,
    playing,
    ram,
    ram_findings,
)
from stpsign_host.check.network import ddp, flicker
from stpsign_host.check.ram_demand import NETWORK_PARTS, Demand, demand_of, without
from stpsign_host.convert import (
    Placed,
    arranged_message,
    converted,
    placed_items,
    tidy_show,
    warning_log,
)
from stpsign_host.convert.day_names import FIELDS
from stpsign_host.convert.time_zones import zone_of
from stpsign_host.folder import Document, SignFolder, find_optional, target_of
from stpsign_host.folder.network import NetworkFile, read_network
from stpsign_host.profiles import Profile

_SHOW_FILE = "show.json"
_CLOCK = "stpsign._clock"


def review(folder: SignFolder, text: str | None = None, with_flash: bool = False) -> Report:
    """`text` is a message to go beside the show. One that cannot be shown is a ValueError.

    `with_flash` is for when no board or image is at hand to tell the real size.
    """
    design = Design(folder.config)
    items = _items(folder, text)
    network = read_network(folder.path, folder.profile)
    files, settings = _board_files(folder, network, text)
    has_ntp = bool(network and network.network.ntp)
    report = check_design(design)
    report.warnings += _missing_characters(folder, items, settings)
    if surprises := list(_surprises(folder, items, settings, has_ntp)):
        source = _source(folder)
        report.warnings += [_located(source, surprise) for surprise in surprises]
    if report.ram_bytes:  # or else the board cannot drive it
        demand = demand_of(files)
        _add_ram(report, demand, design.profile)
        if with_flash:
            note(report, flash.flash(design.profile, files, _code(demand, report, design.profile)))
    if network:
        note(report, flicker(design))
        if network.network.ddp:
            note(report, ddp(design))
        report.warnings += network.warnings
    tells_time = settings.get("schedule") or any(_CLOCK in item.needs.modules for item in items)
    if tells_time and has_ntp and not _board_files(folder)[1].get("timezone"):
        report.warnings.append(
            "the sign gets UTC from the network, and the time zone of the PC that deploys it: "
            'set timezone in settings.json, such as "Europe/Berlin"'
        )
    return report


def _add_ram(report: Report, demand: Demand, profile: Profile) -> None:
    budget = ram.budget_for(demand, profile)
    report.spare_ram_bytes, report.is_compact = budget.spare_bytes, budget.is_compact
    if demand.parts & NETWORK_PARTS:
        offline = ram.Estimate(without(demand, NETWORK_PARTS), budget.is_compact)
        report.network_ram_bytes = budget.needed_bytes - offline.peak_bytes
    note_ram(report, ram_findings.whole_folder(demand, profile, budget))


def _code(demand: Demand, report: Report, profile: Profile) -> dict[str, bytes]:
    code = board_code.installed(profile, demand.parts, report.is_compact, demand.imports_microdot)
    if "HTTP" in demand.parts or demand.imports_microdot:
        code |= board_code.microdot_file(profile.mpy_arch)
    return code


def missing_characters(folder: SignFolder, text: str | None = None) -> list[str]:
    """A warning for each font that lacks some of what it is to show."""
    return list(_missing_characters(folder, _items(folder, text), _board_files(folder)[1]))


def _items(folder: SignFolder, text: str | None) -> list[Placed]:
    design = Design(folder.config)
    target = target_of(design.canvas, design.layout.colours)
    items = placed_items(_SHOW_FILE, folder.show, target) if folder.show else []
    if text is not None:
        converted.check_message(folder.show, folder.assets, target, text)
        text, _ = arranged_message(folder.show, folder.assets, target, text)
        settings = converted.checked_items(folder.show, text)["message"]
        items.append(Placed("message", (), {}, settings, target))
    return items


def _board_files(
    folder: SignFolder, network: NetworkFile | None = None, text: str | None = None
) -> tuple[dict[str, bytes], dict[str, Any]]:
    """The folder's files as the board has them, and its settings."""
    with warning_log.collected():  # each command reads the settings itself, and warns then
        files = bundle.board_files(folder, text, network)
    return files, json.loads(files.get("settings.json", b"{}"))


def _surprises(
    folder: SignFolder, items: list[Placed], settings: dict[str, Any], has_ntp: bool
) -> playing.Warnings:
    rule = settings.get("timezone")
    now = datetime.now(zone_of(rule) if rule else None).replace(tzinfo=None)
    items = [placed for placed in items if placed.route]
    days, months = settings.get("days"), settings.get("months")
    yield from playing.outgrown_boxes(items, folder.assets, days, months, now)
    yield from playing.never_due(items, now)
    if not (has_ntp or settings.get("ds3231")):
        yield from playing.without_a_clock(items)


def _missing_characters(
    folder: SignFolder, items: list[Placed], settings: dict[str, Any]
) -> Iterator[str]:
    if "digits" in folder.config:
        return
    # Names from the settings get a warning of their own, and the English ones are then not needed.
    names = [["0"] * len(settings[key]) if settings.get(key) else None for key in FIELDS]
    wanted: dict[str, set[str]] = defaultdict(set)
    first: dict[str, Placed] = {}
    for placed in items:
        if placed.has_words:
            font = placed.settings["font"]
            characters = converted.characters_of(placed.settings, *names)
            wanted[font] |= characters
            if converted.lacking(font, folder.assets, characters):
                first.setdefault(font, placed)
    for font, placed in first.items():
        fix = (
            'set font to one that has them, such as "sans" for Greek, Cyrillic and arrows, or a '
            "file of DejaVu Sans, Noto Sans or GNU Unifont"
        )
        lack = converted.lacking(font, folder.assets, wanted[font])
        if placed.route and (source := _source(folder)):
            fault = KeyedValueError(placed.place, fix, (*placed.route, placed.kind))
            yield f"{lack}: in {_located(source, fault)}"
        else:
            yield f"{lack}: in {_SHOW_FILE}, {fix}"


def _source(folder: SignFolder) -> Document | None:
    """The show's file, unless a message has moved the items from their places in it."""
    if not folder.show or not (path := find_optional(folder.path, _SHOW_FILE)):
        return None
    source = Document(path)
    count = len(tidy_show(_SHOW_FILE, source.value)["items"])
    return source if count == len(folder.show["items"]) else None


def _located(source: Document | None, fault: KeyedValueError) -> str:
    """With its line and column, as an error has them."""
    try:
        with source.blamed() if source else nullcontext():
            raise fault
    except ValueError as located:
        return str(located)
