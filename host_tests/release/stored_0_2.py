"""The files in v0_2_0/, and how the pictures there are taken.

examples/  the folders that this release added, and `station`, which has every new kind of file
deployed/  each of them as the release put it in sign/ on a board
pictures/  as in v0_1_0/; station-N.png has each different picture of a run from MOMENTS[N]
kept.json  as the firmware stored it after KEPT was sent at MOMENTS[0]

record_0_2.py made them all with the released code. Never make them again.
"""

import sys
from pathlib import Path

import machine
import numpy as np
import PIL.Image

from fake_board import run_firmware
from release.stored import levels

STORED = Path(__file__).parent / "v0_2_0"
EXAMPLES = ("departures", "hub75", "match", "p10")
# In UTC: noon on a Monday in winter, and the small hours of a Saturday in summer.
MOMENTS = ((2027, 3, 8, 0, 11, 34, 0, 0), (2027, 7, 9, 4, 23, 30, 0, 0))
KEPT = {
    "plain": {"text": "Kept", "keep": True},
    "hour": {"template": "h{bus}", "expires": 3600, "keep": True},
    "spring": {"text": "Easter", "expires": "2027-04-01T00:00:00Z", "keep": True},
    "evening": {"text": "Late", "when": {"from": "22:00", "to": "04:00"}, "keep": True},
}


def firmwares_pictures(rig, moment):
    """Each different picture in the first ten seconds of ./sign, in the order of first sight."""
    # Kept messages need this file. An empty one leaves the radio off, which would pace the run.
    Path("sign/network.json").write_text("{}")
    machine.RTC().datetime(moment)
    seen, path = {}, sys.path[:]

    def look():
        if (picture := levels(rig)).any():
            seen.setdefault(picture.tobytes(), picture)

    rig.every(470, look)
    try:
        assert run_firmware(rig, 10_000)
    finally:
        sys.path[:] = path  # the firmware adds the program's folder
    return list(seen.values())


def recorded_pictures(name, height):
    with PIL.Image.open(STORED / "pictures" / f"{name}.png") as image:
        return np.split(np.asarray(image), image.height // height)
