"""The `stpsign` command. Each subcommand is a module here with HELP, add_arguments and run."""

import argparse
import importlib
import io
import logging
import os
import re
import sys
from collections.abc import Sequence

__all__ = ["main"]

_ON_THE_PC = ("demo", "init", "check", "sim", "repl")
_COMMANDS = (*_ON_THE_PC, "deploy", "image", "say", "set", "detect", "doctor", "status")
_INTERRUPTED = 130


def main(argv: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if argv is None else argv)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # a pipe on Windows has a narrow code page
    logging.basicConfig(format="warning: %(message)s")
    args = _parser(words).parse_args(_with_dashes_as_text(words) or ["--help"])
    try:
        status: int = args.run_command(args)
        sys.stdout.flush()
        return status
    except KeyboardInterrupt:
        return _INTERRUPTED
    except BrokenPipeError:
        # The reader has gone, as `head` does. Python would complain again when it flushes.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except (ValueError, OSError) as error:
        print("stpsign: " + " ".join(_described(error).splitlines()), file=sys.stderr)
        return 1


def _described(error: Exception) -> str:
    if isinstance(error, OSError) and error.filename and error.strerror:
        return f"{error.filename} cannot be used ({error.strerror.lower()}): give another place"
    return str(error)


def _with_dashes_as_text(words: list[str]) -> list[str]:
    """argparse would take a message such as -5°C for an option."""
    for place, word in enumerate(words):
        if word == "--":
            break
        if word.startswith("-") and not re.fullmatch("--[a-z-]+(=.*)?", word):
            before, after = words[:place], words[place + 1 :]
            if before[-1:] == ["--text"]:
                return [*before[:-1], f"--text={word}", *after]
            if before[:1] == ["say"] and not re.fullmatch("-[a-z]+", word):
                return [*before, *after, "--", word]
    return words


def _parser(words: list[str]) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="stpsign", description="Design, preview and run LED signs on MicroPython boards."
    )
    parser.add_argument("--version", action=_Version, nargs=0, help="show the version and exit")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    # Loading only the chosen command keeps it quick to start.
    for name in [name for name in _COMMANDS if [name] == words[:1]] or _COMMANDS:
        module = importlib.import_module(f"{__name__}.{name}")
        command = commands.add_parser(name, help=module.HELP, description=module.HELP)
        module.add_arguments(command)
        command.set_defaults(run_command=module.run)
    return parser


class _Version(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *_: object, **__: object) -> None:
        from stpsign import __version__

        print("stpsign", __version__)
        parser.exit()
