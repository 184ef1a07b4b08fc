"""`stpsign deploy`: from a sign's folder to a lit board."""

import argparse
import sys

from stpsign_host.cli._examples import add_folder_or_example, folder_or_example
from stpsign_host.cli._port import add_port_option

HELP = "copy a sign's folder and the firmware to a board, and start the show"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_folder_or_example(parser)
    parser.add_argument("--text", help="a message to show in place of the show's text")
    add_port_option(parser)
    parser.add_argument(
        "--replace",
        action="store_true",
        help="move your own files that are in the way to a backup folder on the board",
    )
    parser.add_argument(
        "--verify", action="store_true", help="read every file on the board, to find damaged ones"
    )


def run(args: argparse.Namespace) -> int:
    from stpsign_host.board import connect, deploy
    from stpsign_host.board.contents import load_checked, sign_files
    from stpsign_host.folder.network import read_network

    folder = load_checked(folder_or_example(args.folder), args.text)
    files = sign_files(folder, args.text)
    with connect(args.port) as board:
        deploy(board, folder.profile, files, args.replace, args.verify)
    print(f"Deployed to {board.port}.")
    if file := read_network(folder.path):
        _print_link(file.network.name, file.network.token)
    return 0


def _print_link(name: str, token: str) -> None:
    import segno

    from stpsign_host.folder.network import local_name
    from stpsign_host.remote.api import Address

    link = Address(local_name(name), token=token).link()
    print(f"Its page, for anyone on the network who has this link:\n{link}")
    has_blocks = (sys.stdout.encoding or "").lower().startswith("utf")
    segno.make_qr(link).terminal(sys.stdout, compact=has_blocks)
