"""Large signs: their refresh on the shim's Pico 2, and what a table of 32 bits costs."""

from collections.abc import Iterator

import stpsign
from stpsign_host.rig import Rig
from stpsign_host.sim import Panel
from stpsign_lab.bench._method import CYCLES_A_MICROSECOND, Figure, boot, measure

_FOUR_MODULES = {"board": "pico2", "module": "hub75-64x64", "width": 128, "height": 128, "depth": 6}
_CLOCKS, _ROWS, _DEPTH = 512, 4, 6

# A kernel's time depends on neither the picture nor the layout, so a few rows stand for a wall.
_PACKERS = f"""
from array import array
from stpsign._packer import make_packer
from stpsign._records import Canvas, Packing
frame, source = bytearray({_CLOCKS * _ROWS * _DEPTH}), bytearray(16384)
def packing(reads_rgb565, is_wide):
    size, depth = {_CLOCKS}, {_DEPTH}
    geometry = (size, {_ROWS}, size, (depth - 1) * size, 0, depth, 2, reads_rgb565)
    recipe = array("I", geometry) + array("I", bytearray(2048))
    table = array("I" if is_wide else "H", range(0, {16 * _CLOCKS}, 2))
    tables = Packing(table=table, is_wide=is_wide, recipes=[recipe])
    packer = make_packer(Canvas(depth=depth, is_mono=False), tables, source)
    return lambda: packer.pack(frame)
"""


def refresh() -> Iterator[Figure]:
    for name, chains in ("one chain", 1), ("two chains", 2):
        with Rig(_FOUR_MODULES | {"chains": chains}) as rig:
            sign = stpsign.Sign.from_config(rig.config)
            sign.fill(0xFFFF)
            sign.show()
            rig.settle()
            assert rig.panel.pass_ns
            hz = 1e9 / rig.panel.pass_ns
            yield Figure(f"128x128 on the shim's Pico 2, {name}", hz, "Hz", at_least=200)
            yield Figure("  light", 100 * rig.picture().max(), "%")
            yield Figure("  timing violations", len(rig.panel.violations), "", at_most=0)


def packing() -> Iterator[Figure]:
    pico = boot(Panel.for_chain("STP16DP05", 1, {"sdi": 3, "clk": 2, "le": 4, "oe": 5}))
    pico.exec(_PACKERS)
    for source, reads_rgb565 in ("RGB565", 1), ("RGB888", 0):
        for bits in 16, 32:
            microseconds, allocated = measure(pico, f"packing({reads_rgb565}, {bits == 32})", 1)
            cycles = microseconds * CYCLES_A_MICROSECOND / (6 * _CLOCKS * _ROWS)
            yield Figure(f"HUB75 from {source}, table of {bits} bits", cycles, "cycles a channel")
            yield Figure("  allocated", allocated, "B", at_most=0)
