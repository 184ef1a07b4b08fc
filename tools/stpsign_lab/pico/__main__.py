"""Lets rp2040py download a MicroPython image, unless one is at hand."""

import sys
from urllib.error import URLError

from rp2040py.utils.firmware_retrieve import MICROPYTHON, retrieve

from stpsign_lab.pico.firmware_image import VERSION, find_image

try:
    if not find_image():
        retrieve(MICROPYTHON, VERSION)
except URLError as error:
    sys.exit(f"cannot download MicroPython ({error.reason}): set MICROPYTHON_UF2 to a Pico's .uf2")
except OSError as error:
    sys.exit(str(error))
