"""The options that reach a sign over the network, and where its token and broker come from."""

import argparse
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from signapp.net.config import Network
    from stpsign_host.remote.api import SignApi
    from stpsign_host.remote.fleet import Group, Session

_TOKEN_VARIABLE = "STPSIGN_TOKEN"
_WAYS_OF = {"token": ("host",), "broker": ("group",), "folder": ("host", "group")}


def add_network_options(parser: argparse.ArgumentParser, *names: str) -> None:
    """--host and what goes with it, and those of --group and --broker that are named."""
    add = parser.add_argument_group("over the network").add_argument
    add("--host", help="a sign's HOST, HOST:PORT or link")
    add("--token", help=f"its token (default: {_TOKEN_VARIABLE}, or from network.json)")
    if "group" in names:
        add("--group", help="every sign in this group, through the broker")
    if "broker" in names:
        add("--broker", help="[USER:PASSWORD@]HOST[:PORT] (default: from network.json)")
    add("--folder", type=Path, help="the folder with network.json (default: the current one)")


def is_remote(args: argparse.Namespace, *only_remote: str) -> bool:
    """Refuses options that do not go together. `only_remote` have no meaning over USB."""
    given = {name for name, value in vars(args).items() if value not in (None, False)}
    ways = [way for way in ("port", "host", "group") if way in given]
    if len(ways) > 1:
        raise ValueError(f"--{ways[0]} and --{ways[1]} are two ways to a sign: give one")
    for option, needed in (_WAYS_OF | dict.fromkeys(only_remote, ("host", "group"))).items():
        if option in given and given.isdisjoint(needed):
            choices = " or ".join(f"--{way}" for way in needed if way in args)
            raise ValueError(f"--{option} goes with {choices}: add that, or leave it out")
    return ways not in ([], ["port"])


def word(option: str, text: str) -> str:
    """It becomes part of a path or a topic."""
    if not re.fullmatch("[A-Za-z0-9_-]{1,32}", text):
        raise ValueError(f"{option} is {text!r}: use up to 32 letters from a to z, digits, - and _")
    return text


def sign_at(args: argparse.Namespace) -> "SignApi":
    from stpsign_host.remote.api import Address, SignApi

    address = Address.parse(args.host)
    token = args.token or address.token or (not args.folder and os.environ.get(_TOKEN_VARIABLE))
    if not token:
        if not (network := _network(args)):
            raise ValueError(
                "there is no token for the sign: run this in its folder, "
                f"or give --folder, --token or {_TOKEN_VARIABLE}"
            )
        token = network.token
    return SignApi(address._replace(token=token.strip()))


def session_with(args: argparse.Namespace) -> "Session":
    from stpsign_host.remote.fleet import Broker, Session

    given = None if args.broker is None else Broker.parse(args.broker)
    network = None if given and given.user else _network(args)
    if network and (mqtt := network.mqtt):
        known = Broker(mqtt.host.lower(), mqtt.port, mqtt.user, mqtt.password)
        # The folder's password is for the folder's broker alone.
        if given in (None, replace(known, user="", password="")):
            given = known
    if not given:
        fix = 'add "mqtt" to network.json' if network else "run this in a sign's folder"
        raise ValueError(f"there is no broker to ask: {fix}, or give --broker or --folder")
    return Session(given)


@contextmanager
def group_of(args: argparse.Namespace) -> Iterator["Group"]:
    from stpsign_host.remote.fleet import Group

    name = word("--group", args.group)
    with session_with(args) as session:
        yield Group(session, name)


def folder_of(args: argparse.Namespace) -> Path:
    folder: Path = args.folder or Path()
    return folder.parent if folder.is_file() else folder


def _network(args: argparse.Namespace) -> "Network | None":
    from stpsign_host.folder.network import NETWORK_FILE, read_network

    file = read_network(folder_of(args))
    if args.folder and not file:
        raise ValueError(f"{args.folder} has no {NETWORK_FILE}: `stpsign init --wifi` writes one")
    return file.network if file else None
