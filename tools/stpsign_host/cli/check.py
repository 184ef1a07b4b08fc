"""`stpsign check`: a sign's figures, and what is wrong with its design."""

import argparse
import json
from collections.abc import Iterator
from typing import TYPE_CHECKING

from stpsign_host.cli._examples import add_folder_or_example, folder_or_example

if TYPE_CHECKING:
    from stpsign_host.check import Report

HELP = "check a sign's design against the datasheet and the board"

_JSON_FORMAT = 1


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_folder_or_example(parser)
    parser.add_argument("--json", action="store_true", help="print the report as JSON")


def run(args: argparse.Namespace) -> int:
    from stpsign_host.bundle import load_with_names, read_settings
    from stpsign_host.check import Design
    from stpsign_host.convert import warning_log
    from stpsign_host.folder.network import read_network
    from stpsign_host.review import review

    try:
        with warning_log.collected() as warnings:
            folder = load_with_names(folder_or_example(args.folder))
            read_settings(folder)
            read_network(folder.path, folder.profile)
    except ValueError as error:
        if not args.json:
            for warning in warnings:
                print("warning:", warning)
            raise
        _print_json({"errors": [str(error)], "warnings": warnings})
        return 1
    report = review(folder, with_flash=True)
    report.warnings += warnings
    if args.json:
        _print_json(vars(report))
    else:
        has_rext = bool(Design(folder.config).chip.rext)
        chips = "chips of an unknown type" if report.chip == "unknown" else report.chip
        print(f"{report.chips} {chips} on the {folder.profile.title}")
        for label, text in _figures(report, has_rext):
            print(f"  {label:<13}{text}")
        findings = [f"error: {text}" for text in report.errors]
        findings += [f"warning: {text}" for text in report.warnings]
        print("\n".join(findings) or "No errors or warnings.")
    return 1 if report.errors else 0


def _print_json(fields: dict[str, object]) -> None:
    print(json.dumps({"format": _JSON_FORMAT, **fields}, indent=2))


def _figures(report: "Report", has_rext: bool) -> Iterator[tuple[str, str]]:
    if report.transport is None:
        return
    rate = f"{report.clock_hz / 1e6:.4g} MHz" if report.clock_hz else "as the CPU allows,"
    yield "clock", f"{rate} on {report.transport.upper()}"
    if report.margin is not None:
        yield "margin", f"{report.margin:.0%} over the chips' limits on CLK"
    estimate = " at most: `stpsign doctor` measures it" if report.board.startswith("esp32") else ""
    rate = f"{report.refresh_hz:.0f} Hz{estimate}" if report.refresh_hz else "none needed: static"
    yield "refresh", rate
    if report.visual_hz:
        yield "on camera", _on_camera(report.visual_hz)
    cost = f"; {report.plain_light:.0%} without visual_hz" if report.plain_light else ""
    yield "light", f"{report.light:.0%} of a row's time{cost}"
    yield "RAM", f"{report.ram_bytes:,} of about {report.heap_bytes:,} bytes"
    if report.network_ram_bytes:
        yield "network", f"about {report.network_ram_bytes:,} bytes of RAM more"
    if report.spare_ram_bytes is not None and report.spare_ram_bytes > 0:
        yield "spare RAM", _spare(report, report.spare_ram_bytes)
    if not has_rext:
        yield "current", "unknown: this chip has no R_EXT table"
        return
    if not report.led_ma:
        yield "current", "unknown without rext"
    else:
        yield "LED current", _each(report.led_ma, ".1f") + " mA"
        yield "peak current", f"{report.peak_ma:,.0f} mA"
        yield "mean current", f"{report.mean_ma:,.0f} mA with every LED on"
    if report.dropout_v:
        left = f"; the outputs have {_each(report.output_v, '.2f')} V" if report.output_v else ""
        yield "dropout", f"{_each(report.dropout_v, '.2f')} V{left}"
    if report.chip_w is None:
        yield "temperature", "unknown without rext, vled and led_vf"
        return
    yield "dissipation", f"{report.chip_w:.2f} W in the busiest chip"
    if report.package:
        yield "temperature", f"{report.junction_c:.0f} °C at its junction, in {report.package}"


def _on_camera(visual_hz: float) -> str:
    from stpsign._plan.host import GAP_PERIODS

    return f"{int(visual_hz)} Hz: no dark gap over {1000 * GAP_PERIODS / visual_hz:.3g} ms"


def _spare(report: "Report", size: int) -> str:
    from stpsign_host.check.ram import NEXT_VERSION_BYTES, RESERVE_BYTES
    from stpsign_host.profiles import load_profile

    words = f"about {round(size, -2):,} bytes at the busiest moment"
    if report.is_compact:
        words += ", with compact code"
    if load_profile(report.board).is_rp2 and size < RESERVE_BYTES + NEXT_VERSION_BYTES:
        words += f"; stay on MicroPython 1.28, as 1.29 has {NEXT_VERSION_BYTES:,} less"
    return words


def _each(values: list[float], style: str) -> str:
    return " / ".join(format(value, style) for value in values)
