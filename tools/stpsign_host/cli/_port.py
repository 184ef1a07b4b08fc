"""The option that every command over USB has."""

import argparse


def add_port_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--port", help="a serial device or a socket:// URL (default: the only USB serial port)"
    )
