"""`stpsign init`: a new sign folder, and how to wire it."""

import argparse
import json
import shlex
import sys
from contextlib import suppress
from pathlib import Path
from typing import Any

from stpsign import __version__
from stpsign_host.profiles import all_profiles

HELP = "write a sign folder for a board and a chip or module, and print the wiring"

_USUAL_SIZE = {"width": 32, "height": 8}
_USUAL_CHIP = "STP16DP05"
_DESIGN_OPTIONS = (
    "board",
    "module",
    "chains",
    "chip",
    "width",
    "height",
    "digits",
    "colours",
    "scan",
    "depth",
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("folder", metavar="FOLDER", nargs="?", default="sign", type=Path, help="default: sign")
    boards = ", ".join(profile.name for profile in all_profiles())
    add("--board", help=f"{boards} (default: the smallest Pico that has the RAM)")
    add("--wifi", action="store_true", help="write network.json too, or add it to a sign's folder")
    add(
        "--schemas",
        action="store_true",
        help="add an editor's hints to a sign's folder, or renew them; a new folder has them",
    )
    add("--module", help="a bought module, such as hub75-64x32, p10 or hub08-64x16")
    add("--chains", type=int, help="2 for two chains of modules side by side (default: 1)")
    add("--chip", help="STP16DP05 (default, without --module), STP24DP05, 74HC595, FM6124, ...")
    add("--width", type=int, help="in pixels (default: 32, or one module)")
    add("--height", type=int, help="in pixels (default: 8, or one module)")
    add(
        "--colours", "--colors", metavar="ORDER", help="rgb or rg, in the order that they are wired"
    )
    add("--digits", type=int, help="7-segment digits, in place of a width and height")
    add("--scan", type=int, help="multiplexed rows (default: 1, a static sign, or the module's)")
    add("--depth", type=int, help="bits of grey (default: 1; on a colour sign, up to 8)")
    add(
        "--pin",
        action="append",
        default=[],
        metavar="NAME=GPIO",
        help="in place of the board's default, such as oe=6 or rows=8,9,10",
    )


def run(args: argparse.Namespace) -> int:
    from stpsign_host.board import describe_connector, describe_wiring
    from stpsign_host.check import Design
    from stpsign_host.cli._starter import starter_for
    from stpsign_host.cli._wifi import network_for, write_network
    from stpsign_host.folder import find_optional, tidy_sign

    has_sign = args.folder.is_dir() and find_optional(args.folder, "sign.json")
    if has_sign and (args.wifi or args.schemas):
        return _add_to_folder(args)
    if args.schemas and not args.wifi and not _describes_a_sign(args):
        raise ValueError(f"{args.folder} has no sign.json: give a sign's folder")
    starter = starter_for(tidy_sign(_requested(args)), args.wifi)
    config = starter.files["sign.json"]
    design = Design(config)
    wiring = (
        describe_connector(design, config["module"]) if args.module else describe_wiring(design)
    )
    network = network_for(args.folder) if args.wifi else None
    _write(args.folder, starter.files)

    print(f"Wrote {', '.join(sorted(starter.files))} in {args.folder}.")
    for choice in starter.choices:
        print(choice)
    if network:
        print(write_network(args.folder, network))
    print("\n" + wiring)
    for warning in starter.warnings:
        print("warning:", warning)
    name = shlex.quote(str(args.folder))
    print(f"\nNext: `stpsign sim {name}` to preview it, and `stpsign doctor {name}` once wired.")
    return 0


def _add_to_folder(args: argparse.Namespace) -> int:
    from stpsign_host.cli._wifi import network_for, write_network
    from stpsign_host.folder import load_sign, schemas
    from stpsign_host.folder.network import warn_if_no_radio

    if args.wifi:
        print(write_network(args.folder, network_for(args.folder)))
        with suppress(ValueError):  # `check` names a fault in the sign file
            warn_if_no_radio(load_sign(args.folder)[1].profile)
    if args.schemas:
        schemas.write_schemas(args.folder)
        print(f"Wrote the schemas of stpsign {__version__} in {args.folder / schemas.FOLDER}.")
        for name in schemas.link_files(args.folder):
            print(f"Added $schema to {name}.")
    if _describes_a_sign(args):
        print("warning: the sign is left as it was, whatever the other options", file=sys.stderr)
    return 0


def _describes_a_sign(args: argparse.Namespace) -> bool:
    return bool(args.pin) or any(getattr(args, key) is not None for key in _DESIGN_OPTIONS)


def _requested(args: argparse.Namespace) -> dict[str, Any]:
    config: dict[str, Any] = {}
    if args.module is None:
        config |= {"chip": _USUAL_CHIP} | (_USUAL_SIZE if args.digits is None else {})
    for key in _DESIGN_OPTIONS:
        if getattr(args, key) is not None:
            config[key] = getattr(args, key)
    for given in args.pin:
        name, equals, gpios = given.partition("=")
        if not equals:
            raise ValueError(f"--pin is {given!r}: use NAME=GPIO, such as oe=6")
        if name in config.get("pins", {}):
            raise ValueError(f"--pin {name} is given twice: keep one, or list them as {name}=A,B,C")
        is_list = "," in gpios
        config.setdefault("pins", {})[name] = gpios.split(",") if is_list else gpios
    return config


def _write(folder: Path, files: dict[str, Any]) -> None:
    from stpsign_host.folder import schemas

    if folder.exists() and not folder.is_dir():
        raise ValueError(f"{folder} is a file: give a folder's name")
    for path in folder.iterdir() if folder.exists() else ():
        if path.name.lower() in files:
            raise ValueError(f"{path} exists: give another folder, or remove it")
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise ValueError(f"{folder} cannot be made ({error.strerror}): give another") from None
    schemas.write_schemas(folder)
    for name, content in files.items():
        text = json.dumps(schemas.link(folder, name) | content, indent=2)
        (folder / name).write_text(text + "\n", encoding="utf-8")
