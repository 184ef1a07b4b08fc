"""The shift registers that some HUB75 modules have on A, B and C, in place of a row decoder.

A clock moves the one that selects a row on to the next, so rows can only be visited in turn.

    BK    _/````````\\_     blanks the rows
    DIN   _X========X_     high for a register's first row
    DCK   ______/```\\_
"""

from .._errors import KeyedValueError, refuse
from .._records import Rows
from . import const

_A = const(1)  # DCK on both
_B = const(2)
_C = const(4)
_GROUP = const(8)  # an SM5266's rows. All shift together, and D and E choose the one with power.


def plan_rows(
    kind: str, scan: int, gpios: "tuple[int, ...]", dead_time_ns: int, active_low: bool
) -> Rows:
    din, bk, length = (_B, _C, _GROUP) if kind == "SM5266" else (_C, _B, scan)
    if active_low:
        raise KeyedValueError("an %s's levels are fixed" % kind, "remove row_active", "row_active")
    if scan > length and scan % length:
        refuse("scan", scan, "at most 8, or a multiple of 8, with an " + kind)
    needed = 3 + (scan > length) + (scan > 2 * length)
    if not needed <= len(gpios) <= 5:
        refuse(
            ("pins", "rows"),
            list(gpios),
            "pins for A to %s, with an %s" % ("ABCDE"[needed - 1], kind),
        )

    def steps(data: int, group: int) -> "tuple[int, ...]":
        return group | bk | data, group | bk | data | _A, group

    return Rows(
        scan=scan,
        gpios=gpios,
        dead_time_ns=dead_time_ns,
        rest=0,
        clear=steps(0, 0),
        steps=[steps(0 if row % length else din, row // length << 3) for row in range(scan)],
    )
