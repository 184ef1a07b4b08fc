"""The PC's one door into the library: the plan, and the board's own rules. No board loads it."""

from .._datasheet import interpolate, locate
from .._errors import KeyedValueError, choice, number, refuse
from .._formats import INVISIBLE, font5x7
from .._formats import assets as asset_format
from .._formats.clock import format_time
from .._formats.font_sources import FontModule
from .._formats.segments import shapes_of
from .._gamma import levels
from .._pins import INPUTS, names_by_gpio
from .._pins import NAMES as PIN_NAMES
from .._records import Canvas, Schedule, Spec
from . import show_file, show_survey, show_when
from .boards import BOARDS, DEFAULT_BOARD, board_record
from .chain import MARGIN
from .json_file import MAX_BYTES, check_syntax
from .layout import RULES as LAYOUT_RULES
from .mcu import mcu_of
from .modules import MODULES, with_module
from .other_parts import other_chips
from .parts import CHIPS
from .schedule import plan_schedule
from .sign import RULES as SIGN_RULES
from .sign import plan_sign
from .sign import setting as sign_setting

# "unknown" is only for a module.
CHIP_NAMES = [chip.name for chip in list(CHIPS) + other_chips("", True, True)]
LAYOUT_KEYS, SIGN_KEYS = list(LAYOUT_RULES), list(SIGN_RULES)

__all__ = [
    "BOARDS",
    "CHIP_NAMES",
    "DEFAULT_BOARD",
    "INPUTS",
    "INVISIBLE",
    "LAYOUT_KEYS",
    "LAYOUT_RULES",
    "MARGIN",
    "MAX_BYTES",
    "MODULES",
    "PIN_NAMES",
    "SIGN_KEYS",
    "SIGN_RULES",
    "Canvas",
    "FontModule",
    "KeyedValueError",
    "Schedule",
    "Spec",
    "asset_format",
    "board_record",
    "check_syntax",
    "choice",
    "font5x7",
    "format_time",
    "interpolate",
    "levels",
    "locate",
    "mcu_of",
    "names_by_gpio",
    "number",
    "plan_schedule",
    "plan_sign",
    "refuse",
    "shapes_of",
    "show_file",
    "show_survey",
    "show_when",
    "sign_setting",
    "with_module",
]
