"""Real MicroPython on an emulated Pico, with simulated chips on its pins."""

from stpsign_lab.pico._board import Pico, PicoError, library_files
from stpsign_lab.pico.firmware_image import find_image

__all__ = ["Pico", "PicoError", "find_image", "library_files"]
