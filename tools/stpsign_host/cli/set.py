"""`stpsign set`: change live values while the show plays on."""

import argparse
import io
import math
import sys
from collections.abc import Callable
from contextlib import nullcontext

from stpsign_host.cli import _remote
from stpsign_host.cli._port import add_port_option
from stpsign_host.cli._values import from_line, from_words

HELP = "change the live values that the show's templates fill in"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "values", metavar="NAME=VALUE", nargs="+", help="or - to read lines of them from a pipe"
    )
    parser.add_argument(
        "--lifetime", type=float, metavar="S", help="forget each value after this many seconds"
    )
    add_port_option(parser)
    _remote.add_network_options(parser, "group", "broker")


def run(args: argparse.Namespace) -> int:
    from stpsign_host.board import connect_live

    if args.lifetime is not None and not 0 < args.lifetime < math.inf:
        raise ValueError(f"--lifetime is {args.lifetime:g}: give a number of seconds above 0")
    is_stream = args.values == ["-"]
    values = from_words([] if is_stream else args.values)
    is_remote = _remote.is_remote(args)
    if args.group is not None:
        return _set_group(args, None if is_stream else values)
    with nullcontext(_remote.sign_at(args)) if is_remote else connect_live(args.port) as sign:
        sign.set(values, args.lifetime)
        if is_stream:
            return _stream(lambda line: sign.set(line, args.lifetime))
    print(f"The sign has the new value{'s' if len(values) > 1 else ''}.")
    return 0


def _set_group(args: argparse.Namespace, values: dict[str, str] | None) -> int:
    """A sign's refusal may come after later lines have gone, so it has no line number."""
    status = 0

    def report(wait: bool) -> None:
        nonlocal status
        for refusal in group.refused_values(wait):
            print("stpsign:", refusal, file=sys.stderr)
            status = 1

    def send(line: dict[str, str]) -> None:
        group.set(line, args.lifetime)
        report(wait=False)

    with _remote.group_of(args) as group:
        if values is None:
            status = _stream(send) or status
        else:
            send(values)
        report(wait=True)
    if values and not status:
        print(f"Sent to the group {args.group}.")
    return status


def _stream(send: Callable[[dict[str, str]], None]) -> int:
    """A bad line is reported, and the rest go on."""
    if isinstance(sys.stdin, io.TextIOWrapper):
        sys.stdin.reconfigure(errors="surrogateescape")
    status = 0
    for number, line in enumerate(sys.stdin, 1):
        try:
            if values := from_line(line):
                send(values)
        except ValueError as error:
            print(f"stpsign: line {number}: {error}", file=sys.stderr)
            status = 1
    return status
