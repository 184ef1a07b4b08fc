"""`stpsign image`: one drag-and-drop file for an RP2040 or RP2350 board."""

import argparse
import sys
from pathlib import Path

from stpsign_host.cli._examples import add_folder_or_example, folder_or_example
from stpsign_host.cli._out import check_out

HELP = "make one UF2 file that holds MicroPython, the firmware and a sign (Pico boards)"

_MAX_UF2_BYTES = 32 * 2**20 + 512  # 16 MiB of flash, and an RP2350's dummy block
_DRIVES = {"RP2040": "RPI-RP2", "RP2350": "RP2350"}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_folder_or_example(parser)
    parser.add_argument(
        "--firmware", required=True, type=Path, metavar="X.uf2", help="the board's MicroPython"
    )
    parser.add_argument("--out", required=True, type=Path, metavar="Y.uf2", help="the file to make")
    parser.add_argument("--text", help="a message to show in place of the show's text")
    parser.add_argument(
        "--any-board", action="store_true", help="accept another board's image for the same chip"
    )


def run(args: argparse.Namespace) -> int:
    from stpsign_host.board import contents, dotted, uf2

    check_out(args.out, (".uf2",))
    folder = contents.load_checked(folder_or_example(args.folder), args.text)
    if folder.profile.mcu not in _DRIVES:
        raise ValueError(
            "image is for RP2040 and RP2350 boards: "
            f"install MicroPython on the {folder.profile.title}, then run `stpsign deploy`"
        )
    if not args.firmware.exists():
        raise ValueError(
            f"{args.firmware} does not exist: correct --firmware, "
            "or get the board's .uf2 from micropython.org/download"
        )
    if not args.firmware.is_file() or args.firmware.stat().st_size > _MAX_UF2_BYTES:
        raise ValueError(f"{args.firmware} is no UF2 file: get one from micropython.org/download")
    if args.out.exists() and args.out.samefile(args.firmware):
        raise ValueError(f"--out would overwrite {args.firmware}: give another name")
    try:
        firmware = uf2.read_firmware(args.firmware.read_bytes())
        uf2.check_firmware(firmware, folder.profile, args.any_board)
    except (ValueError, OSError) as error:
        raise ValueError(f"{args.firmware}: {error}") from None
    sign = contents.sign_files(folder, args.text)
    files = contents.code_files(folder.profile, sign) | sign
    image = uf2.build_uf2(firmware, contents.with_record(files))
    try:
        args.out.write_bytes(image)
    except OSError as error:
        raise OSError(f"{args.out} cannot be written: {error.strerror}") from None
    print(
        f"Wrote {args.out}: MicroPython {dotted(firmware.version)} and the sign, in a file system "
        f"of {len(firmware.filesystem) // 1024} KiB.\n"
        "Hold BOOTSEL, plug the board in, and copy the file to the drive "
        f"{_DRIVES[folder.profile.mcu]}.\n"
        "That erases every file on the board."
    )
    if contents.NETWORK in sign:
        print(
            f"warning: {args.out} holds the token and passwords of network.json: do not share it",
            file=sys.stderr,
        )
    return 0
