"""`stpsign status`: how a fleet's signs are."""

import argparse
import json
from typing import Any

from stpsign_host.cli import _remote

HELP = "list a fleet's signs and their versions, and which are offline or have dead LEDs"

_JSON_FORMAT = 1


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print each sign's status as JSON")
    _remote.add_network_options(parser, "broker")


def run(args: argparse.Namespace) -> int:
    signs = _ask(args)
    offline = [name for name, (is_online, _) in signs.items() if not is_online]
    faulty = [name for name, (_, status) in signs.items() if _dead(status).get("count")]
    untested = [name for name, (_, status) in signs.items() if _dead(status).get("error")]
    is_ok = not (offline or faulty or untested)
    if args.json:
        listed = [
            status | {"name": name, "online": is_online}
            for name, (is_online, status) in signs.items()
        ]
        print(json.dumps({"format": _JSON_FORMAT, "ok": is_ok, "signs": listed}, indent=2))
    elif signs:
        _print_table([_row(name, *sign) for name, sign in signs.items()])
        counts = [f"{len(signs)} sign{'s' if len(signs) > 1 else ''}"]
        counts += [f"{len(offline)} offline"] if offline else []
        counts += [f"{len(faulty)} with dead LEDs"] if faulty else []
        counts += [f"{len(untested)} whose self-test failed"] if untested else []
        print(", ".join(counts) + ".")
    else:
        print("No sign has joined this broker.")
    return 0 if is_ok else 1


def _ask(args: argparse.Namespace) -> dict[str, tuple[bool, dict[str, Any]]]:
    from stpsign_host.remote.fleet import survey

    if args.host is None:
        with _remote.session_with(args) as session:
            return survey(session)
    if args.broker is not None:
        raise ValueError("--host asks one sign, and --broker a fleet: give one")
    status = _remote.sign_at(args).status()
    return {str(status.get("name")): (True, status)}


def _dead(status: dict[str, Any]) -> dict[str, Any]:
    found = status.get("dead_leds")
    return found if isinstance(found, dict) else {}


def _row(name: str, is_online: bool, status: dict[str, Any]) -> list[str]:
    from stpsign_host.remote import printable

    notes = []
    if count := _dead(status).get("count"):
        notes.append(f"{count} dead LED{'' if count == 1 else 's'}")
    if error := _dead(status).get("error"):
        notes.append(f"the self-test failed: {error}")
    if status.get("overheated"):
        notes.append("overheated")
    signal = f"{status['signal']} dBm" if is_online and status.get("signal") else ""
    state = "online" if is_online else "offline"
    version = f"stpsign {status['version']}" if status.get("version") else ""
    cells = name, state, status.get("address") or "", signal, "; ".join(notes), version
    return list(map(printable, cells))


def _print_table(rows: list[list[str]]) -> None:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        cells = (cell.ljust(width) for cell, width in zip(row, widths, strict=True) if width)
        print("  ".join(cells).rstrip())
