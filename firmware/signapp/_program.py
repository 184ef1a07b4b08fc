"""Runs the user's own program beside the show, and starts it again if it crashes."""

import asyncio
import io
import sys

from stpsign._app_api import number, refuse

if False:  # for types only
    from collections.abc import Awaitable, Callable

    from stpsign._app_api import Json

    from ._state import State

_RESTART_MS = 5000
_MESSAGE_ID = "program"


class ProgramInterface:
    """What `async def main(app)` is given."""

    def __init__(self, state: "State") -> None:
        self._state = state
        self.sign, self.values = state.sign, state.values

    @property
    def brightness(self) -> float:
        """From 0 to 1. It can also be set to "off", or back to "auto"."""
        return self._state.dimming.level

    @brightness.setter
    def brightness(self, level: "float | str") -> None:
        self._state.dimming.choose(level)

    def message(self, item: "str | Json | None", seconds: float = 5) -> None:
        """Show a text or a show item in place of the show, from now. None ends it early."""
        if item is None:
            self._state.messages.remove(_MESSAGE_ID)
            return
        if not isinstance(item, (str, dict)):
            refuse("message", item, 'text, or an item such as {"number": 7}')
        body: "Json" = {"text": item} if isinstance(item, str) else dict(item)
        body.update(priority="urgent", keep=False, expires=number("seconds", seconds, 0.1, 86400))
        for warning in self._state.messages.put(_MESSAGE_ID, body, renew=True):
            self._state.log.record("the program's message: " + warning)


class Program:
    """Imports the file at once, since compiling it would stall a scroll."""

    def __init__(self, state: "State", name: str) -> None:
        self._app, self._log, folder = ProgramInterface(state), state.log, state.folder
        self._folder, self._name = folder + "/", name
        for path in (folder + "/lib", folder):
            if path not in sys.path:
                sys.path.insert(0, path)
        self._main: "Callable[[ProgramInterface], Awaitable[object]] | None" = None
        self._has_ended = False
        self._load()

    async def run(self) -> None:
        while not self._has_ended:
            try:
                if self._main:
                    await self._main(self._app)
                    return
            except (Exception, SystemExit) as error:
                self._report(error)
            await asyncio.sleep_ms(_RESTART_MS)
            if not (self._main or self._has_ended):
                self._load()

    def _load(self) -> None:
        try:
            self._main = __import__(self._name[:-3]).main
        except (Exception, SystemExit) as error:
            self._report(error)

    def _report(self, error: BaseException) -> None:
        """A line of the log has room for the error and the user's own frames, innermost first."""
        if isinstance(error, SystemExit):
            if type(error) is not SystemExit:
                raise error
            self._has_ended = True  # sys.exit() ends the program, not the show
            return
        text = io.StringIO()
        sys.print_exception(error, text)
        print(text.getvalue(), end="")
        start = 'File "' + self._folder
        frames = [
            line.strip()[len(start) :].replace('"', "")
            for line in text.getvalue().split("\n")
            if line.strip().startswith(start)
        ]
        frames.reverse()
        what = "%s: %.100s" % (type(error).__name__, error)
        self._log.record("%s crashed: %s" % (self._name, "; ".join([what] + frames)))
