"""The `--fault` option of the commands that simulate a sign."""

import argparse


def add_fault_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--fault",
        action="append",
        default=[],
        help="break the simulated sign, as often as you like: an LED (open:3,2 or short:3,2), "
        "a wire (open:le, high:oe, low:rows0 or swap:le,oe), or the link after a chip (cut:0)",
    )
