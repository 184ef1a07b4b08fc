"""Prints each figure beside its target, and exits with 1 if any is missed."""

import argparse
import sys
from concurrent.futures import ProcessPoolExecutor

from stpsign_lab.bench import (
    _camera,
    _chain,
    _content,
    _effects,
    _frames,
    _network,
    _packing,
    _refresh,
    _start,
    _walls,
)
from stpsign_lab.bench._method import Figure

_GROUPS = {
    "preview": _content.preview,
    "chain": _chain.figures,
    "ticker": _refresh.ticker,
    "deep": _refresh.deep_ticker,
    "static": _refresh.static,
    "others": _refresh.others,
    "night": _refresh.night,
    "camera": _camera.figures,
    "modules": _refresh.modules,
    "hub75": _packing.hub75,
    "walls": _walls.refresh,
    "wide": _walls.packing,
    "packing": _packing.grey,
    "colour": _packing.colour,
    "content": _content.figures,
    "frames": _frames.figures,
    "effects": _effects.figures,
    "features": _content.heap_of_features,
    "start": _start.power_on,
    "repl": _start.repl,
    "network": _network.pico_w,
    "fleet": _network.fleet,
}
_ON_THE_PC = ("preview", "fleet")


def _run(group: str) -> list[Figure]:
    return list(_GROUPS[group]())


def _report(figures: list[Figure]) -> list[Figure]:
    print("", *figures, sep="\n", flush=True)
    return figures


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m stpsign_lab.bench")
    parser.add_argument("groups", nargs="*", metavar="GROUP", help=", ".join(_GROUPS))
    groups = parser.parse_args().groups or list(_GROUPS)
    if unknown := set(groups) - set(_GROUPS):
        parser.error(f"no group {unknown.pop()!r}: use {', '.join(_GROUPS)}")
    print("All but preview, fleet and walls is on an emulated Pico at 125 MHz. Allow half an hour.")
    figures = []
    for group in _ON_THE_PC:  # first, while each has the PC to itself
        if group in groups:
            figures += _report(_run(group))
    groups = [group for group in groups if group not in _ON_THE_PC]
    with ProcessPoolExecutor() as pool:
        for group_figures in pool.map(_run, groups):
            figures += _report(group_figures)
    return int(any(figure.missed for figure in figures))


if __name__ == "__main__":
    sys.exit(main())
