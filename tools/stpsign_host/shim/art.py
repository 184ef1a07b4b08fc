"""Pictures as text, a character an LED, with light measured against the brightest."""

from itertools import zip_longest
from typing import Any

import numpy as np
from numpy.typing import NDArray

_DARK = "."
_GREYS = ".123456789#"
_COLOURS = ".RGYBMCW"  # by the colours that are on: red 1, green 2, blue 4


def draw(picture: NDArray[Any]) -> str:
    shares = picture / (picture.max() or 1)
    symbol = _grey if picture.ndim == 2 else _colour
    return "\n".join("".join(map(symbol, line)) for line in shares)


def _grey(share: Any) -> str:
    return _GREYS[max(1, round(10 * float(share)))] if share > 0 else _DARK


def _colour(shares: Any) -> str:
    strongest = shares.max()
    if not strongest:
        return _DARK
    letter = _COLOURS[int(np.dot(shares >= strongest / 2, (1, 2, 4)))]
    return letter if strongest >= 0.5 else letter.lower()


def mismatch(expected: str, shown: str) -> str | None:
    """Both pictures side by side, if they differ. What `expected` leaves out must be dark."""
    got = shown.split()
    wanted = [line.ljust(len(got[0]), _DARK) for line in expected.split()]
    wanted += [_DARK * len(got[0])] * (len(got) - len(wanted))
    if wanted == got:
        return None
    width = max(len("expected"), *map(len, wanted))
    lines = [f"{'expected':{width}}   shown"]
    for want, have in zip_longest(wanted, got, fillvalue=""):
        lines.append(f"{want:{width}}   {have}{'' if want == have else '  <'}")
    return "the sign shows another picture:\n" + "\n".join(lines)
