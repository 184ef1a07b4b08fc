"""docs/sign-file.md agrees with the code."""

import re
from pathlib import Path

import pytest

from stpsign_host.rig import Rig

MANUAL = (Path(__file__).parents[3] / "docs" / "sign-file.md").read_text("utf-8")
LAYOUTS = [{}, {"serpentine": True}, {"panel": [2, 2]}, {"mirror": "x"}, {"rotate": 90}]


def test_every_key_is_in_a_table():
    from stpsign._plan import layout, sign

    keys = [*sign.RULES, *sign.CHIP_RULES, *layout.RULES]
    first_cells = " ".join(re.findall(r"^\| (.*?) \|", MANUAL, re.M))
    assert set(keys) - set(re.findall(r"`(\w+)`", first_cells)) == {"pins", "layout"}


@pytest.mark.parametrize(("index", "layout"), list(enumerate(LAYOUTS)))
def test_the_layout_diagrams(index, layout):
    lines = MANUAL[MANUAL.index("default       serpentine") :].splitlines()[1:3]
    config = {"board": "pico", "chip": "STP16DP05", "width": 4, "height": 2, "layout": layout}
    with Rig(config) as rig:
        from stpsign import Sign

        with Sign.from_config(config) as sign:
            for y, line in enumerate(lines):
                for x, position in enumerate(line.split()[4 * index : 4 * index + 4]):
                    sign.fill(0)
                    sign.pixel(x, y, 1)
                    sign.show()
                    assert rig.run(1).channels[0].nonzero()[0].tolist() == [int(position)]
