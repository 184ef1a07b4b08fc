"""Runs the tasks side by side, so that a fault in one never stops the others."""

import asyncio
import gc
import sys

from stpsign._app_api import TemporaryImports, mcu_of

from . import _files
from ._log import Log, describe
from ._state import State

if False:  # for types only
    from stpsign import Sign
    from stpsign._app_api import Json

    from ._state import Job
    from ._watchdog import Watchdog

_RESTART_MS = 5000


class Application:
    def __init__(self, sign: "Sign", folder: str) -> None:
        log = Log(folder)
        with TemporaryImports("signapp._dark", "signapp._settings"):
            from ._dark import update_note
            from ._settings import load

            update_note(folder, sign)
            self._settings = settings = load(folder, sign.pins, log.record)
        gc.collect()
        self._watchdog: "Watchdog | None" = None
        if settings.watchdog:
            from . import _watchdog

            self._watchdog = _watchdog.Watchdog(folder, log, mcu_of(sign))
        self.state = State(sign, folder, settings, log, self._watchdog, self._start)

    def play(self, values: "Json | None") -> None:
        try:
            if values:
                self.state.values.update(values)
            asyncio.run(self.run())
        finally:
            self.close()

    async def run(self) -> None:
        """No task has a turn until the last line."""
        state = self.state
        if state.ds3231:
            self._start("DS3231", state.ds3231.run)
        if self._watchdog:
            self._start("watchdog", self._watchdog.run)
        self._start("dimming", state.dimming.run)
        if self._settings.self_test and state.self_test.is_possible:
            state.log.or_without("first self-test", state.self_test.once)
            self._start("self-test", state.self_test.run)
        if _files.exists(state.folder + "/network.json"):
            state.log.or_without("kept messages", state.restore_messages)
            state.log.or_without("network", self._start_network)
        if self._settings.program:
            state.log.or_without("program", self._start_program)
        self._start("USB", self._listen)
        self._start("playlist", state.playlist.run)
        gc.collect()
        print("stpsign: running %r" % state.sign)
        await state.count_uptime()

    def close(self) -> None:
        if self._watchdog:
            self._watchdog.stop()
        self.state.close()
        # Ctrl-C leaves the tasks queued, and they would wake in the next asyncio.run().
        asyncio.new_event_loop()

    def _start_network(self) -> None:
        from . import net

        self._start("network", net.prepare(self.state))

    def _start_program(self) -> None:
        from ._program import Program

        assert self._settings.program
        self._start("program", Program(self.state, self._settings.program).run)

    async def _listen(self) -> None:
        console = asyncio.StreamReader(getattr(sys.stdin, "buffer", sys.stdin))
        while byte := await console.read(1):
            if byte == b"#":
                from ._usb import serve

                await serve(console, self.state)

    def _start(self, name: str, job: "Job") -> None:
        asyncio.create_task(self._keep_running(name, job))  # noqa: RUF006

    async def _keep_running(self, name: str, job: "Job") -> None:
        while True:
            try:
                await job()
                return
            except Exception as error:
                fault = "the %s task failed, and starts again: %s" % (name, describe(error))
                self.state.log.record(fault)
            await asyncio.sleep_ms(_RESTART_MS)
