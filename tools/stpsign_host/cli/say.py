"""`stpsign say`: change a deployed sign's message."""

import argparse
import json
import sys
from contextlib import nullcontext, suppress
from typing import TYPE_CHECKING, Any

from stpsign_host.cli import _remote
from stpsign_host.cli._port import add_port_option

if TYPE_CHECKING:
    from stpsign_host.board import Board

HELP = "change the sign's message, over USB or the network"

_USUAL_ID = "say"
_MOST_SECONDS = 366 * 86400


def add_arguments(parser: argparse.ArgumentParser) -> None:
    what = parser.add_mutually_exclusive_group(required=True)
    what.add_argument("text", metavar="TEXT", nargs="?", help="the message, exactly as given")
    what.add_argument("--clear", action="store_true", help="go back to the show's own text")
    add_port_option(parser)
    _remote.add_network_options(parser, "group", "broker")
    add = parser.add_argument_group("a message over the network").add_argument
    add("--id", help=f"it replaces the message of this name (default: {_USUAL_ID})")
    add("--urgent", action="store_true", help="take over the sign at once")
    add("--expires", metavar="TIME", help="go after this long, such as 90s, 10min or 2h")
    add("--keep", action="store_true", help="outlast a power cut")


def run(args: argparse.Namespace) -> int:
    if _remote.is_remote(args, "id", "urgent", "expires", "keep"):
        _over_the_network(args)
    else:
        _over_usb(args)
    return 0


def _over_the_network(args: argparse.Namespace) -> None:
    from stpsign_host.remote.message import body_of, still_true

    id, options = _remote.word("--id", _USUAL_ID if args.id is None else args.id), _options(args)
    sign = _remote.sign_at(args) if args.group is None else None
    with nullcontext(sign) if sign else _remote.group_of(args) as receiver:
        if args.clear:
            had_none = receiver.remove_message(id) is False
            print(f"The sign has no message {id}." if had_none else f"Removed the message {id}.")
            return
        body = body_of(args.text, _remote.folder_of(args), sign.size if sign else None)
        warnings = receiver.put_message(id, body | options)
    for warning in still_true(warnings):
        print("warning:", warning, file=sys.stderr)
    print("The sign has the new message." if sign else f"Sent to the group {args.group}.")


def _options(args: argparse.Namespace) -> dict[str, object]:
    from stpsign_host.convert import quantities, spellings

    options: dict[str, object] = {"priority": "urgent"} if args.urgent else {}
    if args.keep:
        options["keep"] = True
    if args.expires is not None:
        with spellings.spelt("--expires", args.expires, ()):
            options["expires"] = seconds = quantities.duration(args.expires)
        if isinstance(seconds, str) or not 0.1 <= seconds <= _MOST_SECONDS:
            fix = "give a time of up to a year, such as 90s, 10min, 2h or 3d"
            raise ValueError(f"--expires is {args.expires!r}: {fix}")
    return options


def _over_usb(args: argparse.Namespace) -> None:
    from stpsign_host.board import BoardError, FlashFullError, connect, read_sign_file
    from stpsign_host.board.contents import MESSAGE

    with connect(args.port) as board:
        sign_file = read_sign_file(board)
        if not args.clear:
            message = _message_file(board, sign_file, args.text)
            try:
                board.write(MESSAGE + ".new", message)
                board.call("os.rename", MESSAGE + ".new", MESSAGE)
            except FlashFullError:
                with suppress(BoardError):
                    board.call("os.remove", MESSAGE + ".new")
                raise
        elif board.read(MESSAGE) is not None:
            board.call("os.remove", MESSAGE)
    print("The show's own text is back." if args.clear else "The sign has the new message.")


def _message_file(board: "Board", sign_file: bytes, text: str) -> bytes:
    """The text in the order and the glyphs that suit the board's font. Prints any warnings."""
    from stpsign_host.board.contents import SIGN
    from stpsign_host.bundle import message_file
    from stpsign_host.check import Design
    from stpsign_host.convert import arranged_message, converted, scripts, warning_log
    from stpsign_host.folder import target_of

    on_digits = b'"digits"' in sign_file
    as_given = message_file(scripts.visible(text) if on_digits else text, on_digits)
    if on_digits:
        return as_given
    show = _playable(board.read(f"{SIGN}/show.json"))
    font = converted.checked_items(show, text)["message"]["font"]
    # Every font is likely to have ASCII, and reading one takes a while.
    assets = {} if text.isascii() else {font: board.read(f"{SIGN}/{font}") or b""}
    with warning_log.collected() as warnings:
        try:
            design = Design(json.loads(sign_file))
            target = target_of(design.canvas, design.layout.colours)
            text, direction = arranged_message(show, assets, target, text)
            characters = converted.characters_of({"kind": "text", "text": text})
            lack = converted.lacking(font, assets, characters) if assets else None
        except ValueError:
            print("warning: the board's sign has a fault: run `stpsign doctor`", file=sys.stderr)
            return as_given
    if lack:
        warnings.append(f"{lack}: use `stpsign deploy --text`, with a font that has them")
    for warning in warnings:
        print("warning:", warning, file=sys.stderr)
    return message_file(text, on_digits, direction)


def _playable(show_file: bytes | None) -> dict[str, Any] | None:
    """The show, as far as it bears on a message. The board plays on without a faulty one."""
    from stpsign._plan.host import show_file as rules

    try:
        defaults, entries = rules.check_show("", json.loads(show_file or b""))
    except ValueError:
        return None
    texts = [item for _, item in entries if isinstance(item, dict) and "text" in item]
    try:
        rules.check_item("", texts[0], defaults)
    except (IndexError, ValueError):
        return {"defaults": defaults, "items": [{"text": ""}]}
    return {"defaults": defaults, "items": texts[:1]}
