"""`stpsign detect`: which of a deployed sign's LEDs are dead."""

import argparse
import json
import sys
from pathlib import Path
from typing import TYPE_CHECKING

from stpsign_host.cli import _remote
from stpsign_host.cli._out import check_out
from stpsign_host.cli._port import add_port_option

if TYPE_CHECKING:
    from stpsign._plan.host import Canvas
    from stpsign_host.board import Fault
    from stpsign_host.remote.api import Size

HELP = "find the sign's open and shorted LEDs"

_JSON_FORMAT = 1
_HEALTHY_GLOW = 0.02
_SEGMENT_ART = (" a  ", "fgb ", "edc.")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    form = parser.add_mutually_exclusive_group()
    form.add_argument("--picture", action="store_true", help="draw the faults before the list")
    form.add_argument("--json", action="store_true", help="print the faults as JSON")
    form.add_argument("--log", action="store_true", help="print the board's fault log instead")
    parser.add_argument("--out", type=Path, metavar="X.png", help="save a picture of the faults")
    add_port_option(parser)
    _remote.add_network_options(parser)


def run(args: argparse.Namespace) -> int:
    from stpsign_host.board import Checkup, Fault, Findings, connect

    if args.out and args.log:
        raise ValueError("--out saves the faults as a picture: give a .png file, without --log")
    if args.out:
        check_out(args.out, (".png",))
    sign = _remote.sign_at(args) if _remote.is_remote(args) else None
    if args.log:
        print(
            "\n".join(sign.recent_faults() if sign else _log(args.port))
            or "The fault log is empty."
        )
        return 0
    canvas: Canvas | Size
    if sign:
        test = sign.detect()
        faults = [Fault(pixel) for pixel in test.places]
        canvas, found = sign.size(), Findings.of(test.dead, faults, test.doubt, test.rows_confirmed)
    else:
        with connect(args.port) as board:
            checkup = Checkup(board)
            canvas, found = checkup.canvas, checkup.detect()
    count, faults = found.count, found.faults
    if args.json:
        report = {
            "format": _JSON_FORMAT,
            "ok": found.ok,
            "confirmed": not found.doubt,
            "doubt": found.doubt,
            "rows_confirmed": found.rows_confirmed,
            "faults": [fault.fields(bool(canvas.digits)) for fault in faults],
        }
        print(json.dumps(report, indent=2))
    else:
        if args.picture:
            print(_draw(canvas, faults))
        print(found.summary[0].upper() + found.summary[1:] + (":" if count else "."))
        for fault in faults:
            print("  " + fault.describe(bool(canvas.digits)))
        if count and found.doubt:
            print(f"The others are not confirmed: {found.doubt}.")
    if count > len(faults):
        print(
            f"warning: over the network, the sign lists {len(faults)} of its {count}: use USB",
            file=sys.stderr,
        )
    if args.out:
        _save(canvas, faults, args.out)
    return 0 if found.ok else 1


def _log(port: str | None) -> list[str]:
    from stpsign_host.board import connect, read_log, read_sign_file

    with connect(port) as board:
        read_sign_file(board)
        return read_log(board)


def _draw(canvas: "Canvas | Size", faults: "list[Fault]") -> str:
    """A dot for a good LED and X for a bad one, or R, G or B if only that colour is bad."""
    marks = [["."] * canvas.width for _ in range(canvas.height)]
    for x, y, *colour in (fault.pixel for fault in faults):
        marks[y][x] = colour[0].upper() if colour and marks[y][x] == "." else "X"
    if not canvas.digits:
        return "\n".join(map("".join, marks))
    digits = [
        str.maketrans("abcdefg.", "".join(map(_stroke, digit, "_||_||_."))) for digit in marks
    ]
    return "\n".join(" ".join(map(line.translate, digits)).rstrip() for line in _SEGMENT_ART)


def _stroke(mark: str, healthy: str) -> str:
    return healthy if mark == "." else mark


def _save(canvas: "Canvas | Size", faults: "list[Fault]", path: Path) -> None:
    import numpy as np

    from stpsign_host import render

    has_colour = any(fault.pixel[2:] for fault in faults)
    picture = np.full((canvas.height, canvas.width, 3)[: 2 + has_colour], _HEALTHY_GLOW)
    for x, y, *colour in (fault.pixel for fault in faults):
        picture[(y, x, *map("rgb".index, colour))] = 1
    render.image(picture, bool(canvas.digits)).save(path)
