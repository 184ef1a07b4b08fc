"""`stpsign sim`: the firmware on simulated chips, in the terminal or to a file."""

import argparse
import sys
from contextlib import suppress
from fractions import Fraction
from pathlib import Path
from typing import TYPE_CHECKING

from stpsign_host.cli._examples import add_folder_or_example, folder_or_example
from stpsign_host.cli._faults import add_fault_option
from stpsign_host.cli._out import check_out
from stpsign_host.cli._values import from_words

if TYPE_CHECKING:
    from stpsign_host.folder import SignFolder
    from stpsign_host.folder.simulated_flash import Start
    from stpsign_host.preview import Playback
    from stpsign_host.render import Picture

HELP = "play a sign on simulated chips, in the terminal or to a GIF or PNG"

_GIF_FRAME_MS = 40
_GIF_SECONDS = 10
_MOST_GIF_SECONDS = 120
_MOST_SECONDS = 86400
_SHUTTERS = Fraction(1, 100_000), Fraction(1, 10)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_folder_or_example(parser)
    parser.add_argument("--text", help="show this in place of the show's text")
    parser.add_argument("--out", type=Path, metavar="FILE", help="write a .gif or a .png")
    parser.add_argument(
        "--seconds",
        type=float,
        metavar="S",
        help=f"stop after this long (default: at Ctrl-C, or {_GIF_SECONDS} for a GIF)",
    )
    parser.add_argument(
        "--set",
        action="extend",
        nargs="+",
        default=[],
        metavar="NAME=VALUE",
        help="start with this live value",
    )
    parser.add_argument(
        "--at",
        metavar="TIME",
        help="start the clock at a time such as 2027-03-28T00:59:58Z, or leave it unset",
    )
    parser.add_argument(
        "--shutter",
        metavar="S",
        help="draw what a camera sees, with a rolling shutter of so many seconds, such as 1/1000",
    )
    add_fault_option(parser)
    parser.add_argument(
        "--serve",
        type=int,
        metavar="PORT",
        help="run in real time, with the sign's page and API on this PC alone (0: any free port)",
    )


def run(args: argparse.Namespace) -> int:
    from stpsign._plan.host import number
    from stpsign_host.bundle import load_with_names
    from stpsign_host.folder.network import read_network, warn_if_no_radio
    from stpsign_host.folder.simulated_flash import Start
    from stpsign_host.review import missing_characters

    suffix = args.out.suffix.lower() if args.out else None
    if args.seconds is not None:
        most = _MOST_GIF_SECONDS if suffix == ".gif" else _MOST_SECONDS
        number("--seconds", args.seconds, 0.1, most)
    if args.serve is not None and (args.out or args.at or args.shutter):
        raise ValueError(
            "--serve runs on the PC's clock, with no picture: leave out --out, --at and --shutter"
        )

    start = Start(args.at, from_words(args.set), args.fault, _shutter_s(args.shutter))
    folder = load_with_names(folder_or_example(args.folder), args.text)
    if args.out:
        check_out(args.out, (".gif", ".png"), folder.path)
    for warning in missing_characters(folder):
        print("warning:", warning, file=sys.stderr)
    if args.serve is not None:
        from stpsign_host.cli._serve import serve_folder

        return _report(serve_folder(folder, args.serve, args.seconds, start))
    if read_network(folder.path):  # only checked: the radio stays off
        warn_if_no_radio(folder.profile)
    if args.out:
        playback = (_to_gif if suffix == ".gif" else _to_png)(folder, args.seconds, start, args.out)
        print(f"Wrote {args.out}")
    else:
        playback = _to_screen(folder, args.seconds, start)
    print(playback.printed, end="", file=sys.stderr)
    return _report(playback.problems)


def _shutter_s(given: str | None) -> float | None:
    if given is None:
        return None
    shortest, longest = _SHUTTERS
    with suppress(ValueError, ZeroDivisionError):
        if shortest <= (seconds := Fraction(given.removesuffix("s"))) <= longest:
            return float(seconds)
    raise ValueError(
        f"--shutter is {given!r}: use seconds from {shortest} to {longest}, such as 1/1000"
    )


def _report(problems: list[str]) -> int:
    for problem in problems:
        print("stpsign:", problem, file=sys.stderr)
    return 1 if problems else 0


def _to_gif(folder: "SignFolder", seconds: float | None, start: "Start", path: Path) -> "Playback":
    from stpsign_host import preview, render

    pictures: list[Picture] = []
    playback = preview.play(folder, pictures.append, _GIF_FRAME_MS, seconds or _GIF_SECONDS, start)
    render.save_gif(path, pictures, _GIF_FRAME_MS, "digits" in folder.config)
    return playback


def _to_png(folder: "SignFolder", seconds: float | None, start: "Start", path: Path) -> "Playback":
    from stpsign_host import preview, render

    playback = preview.still(folder, seconds, start)
    render.image(playback.picture, "digits" in folder.config).save(path, "PNG", optimize=True)
    return playback


def _to_screen(folder: "SignFolder", seconds: float | None, start: "Start") -> "Playback":
    from stpsign_host import preview
    from stpsign_host.cli._screen import Screen

    screen = Screen("digits" in folder.config)
    if not screen.is_terminal:
        playback = preview.still(folder, seconds, start)
        screen.print(playback.picture)
        return playback

    def draw(picture: "Picture") -> bool:
        screen.frame(picture, preview.LIVE_FRAME_MS)
        return screen.interrupted

    print("Press Ctrl-C to stop.")
    with screen.animation():
        return preview.play(folder, draw, preview.LIVE_FRAME_MS, seconds, start)
