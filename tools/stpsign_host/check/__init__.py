"""Holds a sign's design against its datasheet and its board, without touching a pin."""

from stpsign_host.check._datasheets import DATASHEETS
from stpsign_host.check._design import HOST_KEYS, Design
from stpsign_host.check._report import Report, check_design, check_sign, note, note_ram

__all__ = [
    "DATASHEETS",
    "HOST_KEYS",
    "Design",
    "Report",
    "check_design",
    "check_sign",
    "note",
    "note_ram",
]
