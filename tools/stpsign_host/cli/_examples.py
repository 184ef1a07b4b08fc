"""Lets the commands take an example sign by name."""

import argparse
import os
from pathlib import Path

from stpsign_host.resources import BOARDS


def add_folder_or_example(parser: argparse.ArgumentParser, optional: str = "") -> None:
    """`optional` says what happens without one."""
    parser.add_argument(
        "folder",
        metavar="FOLDER",
        nargs="?" if optional else None,
        help=f"the sign's folder, or an example: {', '.join(_names())}{optional}",
    )


def folder_or_example(name: str) -> Path:
    from stpsign_host.convert.sources import find

    if os.path.exists(name):
        return Path(name)
    try:
        return find(Path(), name)
    except ValueError:
        if name.lower() in _names():
            return BOARDS / name.lower()
        raise ValueError(
            f"{name} does not exist: give a sign's folder, make one with `stpsign init`, "
            f"or name an example: {', '.join(_names())}"
        ) from None


def _names() -> list[str]:
    return sorted(path.parent.name for path in BOARDS.glob("*/sign.json"))
