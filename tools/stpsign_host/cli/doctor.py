"""`stpsign doctor`: a first power-up, step by step."""

import argparse
from collections.abc import Callable
from typing import TYPE_CHECKING

from stpsign_host.cli._examples import add_folder_or_example, folder_or_example
from stpsign_host.cli._faults import add_fault_option
from stpsign_host.cli._port import add_port_option
from stpsign_host.resources import BOARDS

if TYPE_CHECKING:
    from stpsign_host.board import Board, Changes

HELP = "walk through a first power-up, and find out why a module is blank or scrambled"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_folder_or_example(parser, optional="; it is deployed first (default: the board's sign)")
    how = parser.add_mutually_exclusive_group()
    how.add_argument(
        "--non-interactive",
        action="store_true",
        help="ask nothing: only what the board can measure",
    )
    how.add_argument("--walk", action="store_true", help="light one LED at a time, and name it")
    add_port_option(parser)
    parser.add_argument(
        "--sim", action="store_true", help="examine a simulated sign, to learn what doctor says"
    )
    add_fault_option(parser)


def run(args: argparse.Namespace) -> int:
    if args.fault and not args.sim:
        raise ValueError("--fault breaks a simulated sign: add --sim")
    if args.sim and args.port:
        raise ValueError("--sim uses no board: leave out --port")
    return _simulated(args) if args.sim else _over_usb(args)


def _over_usb(args: argparse.Namespace) -> int:
    from stpsign_host.board import connect, deploy, dotted, edit_sign_file
    from stpsign_host.board.contents import load_checked, sign_files
    from stpsign_host.folder import find_sign

    def repair(changes: "Changes") -> None:
        assert path
        edit_sign_file(find_sign(path), changes)
        repaired = load_checked(path, None)
        deploy(board, repaired.profile, sign_files(repaired))

    path = folder_or_example(args.folder) if args.folder else None
    is_users = path is not None and not path.resolve().is_relative_to(BOARDS.resolve())
    folder = load_checked(path, None) if path else None
    files = sign_files(folder) if folder else {}
    with connect(args.port) as board:
        if folder:
            deploy(board, folder.profile, files)
        version, machine, *_ = board.call("identity")
        print(f"{machine}, MicroPython {dotted(version)}")
        return _examine(board, args, repair if is_users else None)


def _simulated(args: argparse.Namespace) -> int:
    """What it finds is of made-up faults, so it repairs no file."""
    from stpsign_host.board import connect_simulated
    from stpsign_host.board.contents import load_checked
    from stpsign_host.cli._onlooker import Onlooker
    from stpsign_host.rig import Rig

    if not args.folder:
        raise ValueError("--sim needs a sign: give its folder, or an example such as ticker")
    folder = load_checked(folder_or_example(args.folder), None)
    with (
        Rig(folder.config, faults=args.fault) as rig,
        Onlooker(rig) as onlooker,
        connect_simulated(folder, onlooker.watch) as board,
    ):
        print(f"A simulated {folder.profile.title}, with {' '.join(args.fault) or 'no fault'}")
        return _examine(board, args, None)


def _examine(
    board: "Board", args: argparse.Namespace, repair: "Callable[[Changes], None] | None"
) -> int:
    from stpsign_host.board import Checkup, Doctor, compare_versions

    compare_versions(board)
    doctor = Doctor(Checkup(board), not args.non_interactive, repair)
    if args.walk:
        doctor.walk()
    else:
        doctor.examine()
    return 1 if doctor.failures else 0
