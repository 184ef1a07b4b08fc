"""A simulated sign in the place of the one on USB. It is sent the very same scripts."""

import io
from collections.abc import Callable, Iterator
from contextlib import chdir, contextmanager, redirect_stdout
from types import SimpleNamespace
from typing import Any

from stpsign_host.board._connection import Board
from stpsign_host.board.contents import SIGN
from stpsign_host.bundle import board_files
from stpsign_host.folder import SignFolder
from stpsign_host.folder.simulated_flash import USUAL_START, installed

# Takes the name and the arguments of each call, once the board has answered it.
Watcher = Callable[[str, tuple[object, ...]], None]


class _Interpreter:
    """As much of mpremote's transport as it takes to run code."""

    def __init__(self) -> None:
        self.serial = SimpleNamespace(timeout=None)
        self._globals: dict[str, Any] = {}

    def exec_raw(self, source: str, timeout: float) -> tuple[bytes, bytes]:
        printed, error = io.StringIO(), ""
        try:
            with redirect_stdout(printed):
                exec(source, self._globals)
        except Exception as exception:
            error = f"{type(exception).__name__}: {exception}"
        return printed.getvalue().encode(), error.encode()


class _SimulatedBoard(Board):
    def __init__(self, watch: Watcher) -> None:
        super().__init__("the simulator", _Interpreter())
        self._watch = watch
        self._run("import json")
        self.load("files")

    def call(self, function: str, *arguments: object) -> Any:
        answer = super().call(function, *arguments)
        self._watch(function, arguments)
        return answer


@contextmanager
def connect_simulated(folder: SignFolder, watch: Watcher) -> Iterator[Board]:
    """To the active rig's board, with the folder on its flash and no network."""
    files = {f"{SIGN}/{name}": data for name, data in board_files(folder).items()}
    with installed(files, USUAL_START) as flash, chdir(flash):
        yield _SimulatedBoard(watch)
