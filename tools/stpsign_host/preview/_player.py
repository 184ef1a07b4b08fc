"""A folder on the firmware, which a test moves on step by step."""

import asyncio
from contextlib import ExitStack
from typing import Any

from stpsign_host.bundle import board_files
from stpsign_host.folder import SignFolder
from stpsign_host.folder.simulated_flash import Start, installed
from stpsign_host.rig import Rig


class Player:
    """`values` are the show's live values. The firmware starts with the first `run`."""

    def __init__(self, rig: Rig, folder: SignFolder, at: str | None, may_fault: bool) -> None:
        self.rig, self._may_fault = rig, may_fault
        with ExitStack() as stack:
            flash = stack.enter_context(installed(board_files(folder), Start(at)))
            from signapp._application import Application
            from stpsign import Sign

            sign = stack.enter_context(Sign.from_file(flash + "/sign.json"))
            self._app = Application(sign, flash)
            stack.callback(self._app.close)
            self._stack = stack.pop_all()
        self._task: asyncio.Task[None] | None = None

    @property
    def values(self) -> Any:
        return self._app.state.values

    @property
    def faults(self) -> list[str]:
        """The last few that the firmware has logged."""
        return list(self._app.state.log.recent)

    def run(self, seconds: float) -> None:
        """Play on. A fault that the firmware logs, such as a crash of the program, is raised."""
        __tracebackhide__ = True
        self._task = self._task or asyncio.create_task(self._app.run())
        asyncio.run(asyncio.sleep(seconds))
        if self.faults and not self._may_fault:
            raise AssertionError("the firmware logged: " + "\n".join(self.faults))

    def close(self) -> None:
        self._stack.close()
