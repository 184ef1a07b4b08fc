"""Draws in the terminal what `stpsign doctor` shows on a simulated sign."""

from contextlib import ExitStack

from stpsign_host.cli._screen import Screen
from stpsign_host.render import Picture
from stpsign_host.rig import Rig

# The calls of firmware/remote/checkup.py that leave a picture to look at.
_STILLS = ("draw", "show_layout", "walk")
_DARKEN = ("dim", (0,))
_SWEEP_STEP = "light"


class Onlooker(ExitStack):
    def __init__(self, rig: Rig) -> None:
        super().__init__()
        self._rig, self._screen = rig, Screen("digits" in rig.config)
        self._is_sweeping = False

    def watch(self, function: str, arguments: tuple[object, ...]) -> None:
        if function in _STILLS or (function, arguments) == _DARKEN:
            self._screen.print(self._look())
        elif function == _SWEEP_STEP:
            milliseconds = arguments[-1]
            assert isinstance(milliseconds, int)
            self._sweep(milliseconds)

    def _sweep(self, milliseconds: int) -> None:
        """A step that takes no time ends it."""
        screen = self._screen
        if not milliseconds:
            self._is_sweeping = False
            self.close()
        elif not screen.is_terminal:
            screen.print(self._look())
            print()
        else:
            if not self._is_sweeping:
                self._is_sweeping = True
                self.enter_context(screen.animation())
            screen.frame(self._look(), milliseconds)
            if screen.interrupted:
                raise KeyboardInterrupt

    def _look(self) -> Picture:
        """The patterns are dim, and an eye would adapt."""
        self._rig.settle()
        light = self._rig.picture()
        picture: Picture = light / (light.max() or 1)
        return picture
