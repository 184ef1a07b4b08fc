"""The one simulated board that MicroPython's modules act on."""

import sys
import threading
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from stpsign_host.shim._board import Board

NO_MACHINE = "CPython outside a Rig"

_board: "Board | None" = None
_thread = 0


def activate(board: "Board") -> None:
    global _board, _thread
    if _board:
        raise RuntimeError("another Rig is active: close it first")
    _board, _thread = board, threading.get_ident()
    vars(sys.implementation)["_machine"] = f"{board.profile.build} with {board.profile.mcu}"


def deactivate() -> None:
    global _board
    _board = None
    vars(sys.implementation)["_machine"] = NO_MACHINE


def find_board() -> "Board | None":
    """Other threads belong to the host, and see no board."""
    return _board if _thread == threading.get_ident() else None


def current_board() -> "Board":
    if not _board:
        raise RuntimeError("this needs a simulated board: run it inside `with Rig(...)`")
    return _board
