"""Simulated chips, rows and LEDs that see only pin levels and time.

Nothing here is shared with the driver, so one mistake cannot pass both.
"""

from ._detection import READINGS
from ._faults import apply_fault
from ._light import Exposure
from ._panel import Panel
from ._violations import Violation

__all__ = ["READINGS", "Exposure", "Panel", "Violation", "apply_fault"]
