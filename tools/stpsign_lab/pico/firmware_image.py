"""Finding a MicroPython image for the emulated Pico."""

import os
from pathlib import Path

VERSION = "1.28.0"


def find_image() -> Path | None:
    """The image that MICROPYTHON_UF2 names, or else the one in rp2040py's cache."""
    return _find("MICROPYTHON_UF2", "RPI_PICO")


def find_wireless_image() -> Path | None:
    """The Pico W image that MICROPYTHON_PICO_W_UF2 names, or else the one in rp2040py's cache."""
    return _find("MICROPYTHON_PICO_W_UF2", "RPI_PICO_W")


def _find(variable: str, board: str) -> Path | None:
    if named := os.environ.get(variable):
        if not Path(named).is_file():
            raise FileNotFoundError(f"{variable} is {named}, which is no file: correct it")
        return Path(named).resolve()
    cache = Path.home() / ".cache" / "rp2040py"
    return next(cache.glob(f"{board}-*v{VERSION}.uf2"), None)
