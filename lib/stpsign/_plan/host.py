"""The PC's one interface to the library: the plan and the board's rules. No board loads it."""

from .. import _kinds as item_kinds
from .._datasheet import interpolate, locate
from .._errors import KeyedValueError, choice, number, refuse
from .._formats import BUILT_IN_FONT, INVISIBLE, font5x7, scrolling_scale
from .._formats import assets as asset_format
from .._formats.effects import PALETTES
from .._formats.font_sources import FontModule
from .._formats.scripts import SCRIPTS
from .._formats.segments import shapes_of
from .._gamma import levels
from .._kinds import Kind
from .._kinds import _fills as show_fills
from .._kinds import _show_file as show_file
from .._kinds import _spans as show_spans
from .._kinds import _survey as show_survey
from .._kinds import _when as show_when
from .._kinds.text import Text
from .._pins import INPUTS, names_by_gpio
from .._pins import NAMES as PIN_NAMES
from .._records import Canvas, Schedule, Spec
from .boards import BOARDS, DEFAULT_BOARD, board_record
from .chain import MARGIN
from .json_file import MAX_BYTES
from .json_syntax import check_syntax
from .layout import RULES as LAYOUT_RULES
from .mcu import mcu_of
from .module_parts import CHIPS as MODULE_CHIPS
from .modules import MODULES, with_module
from .other_parts import other_chips
from .parts import CHIPS
from .schedule import plan_schedule
from .sign import RULES as SIGN_RULES
from .sign import plan_sign
from .sign import setting as sign_setting
from .slices import GAP_PERIODS

# "unknown" is only for a module.
CHIP_NAMES = [chip.name for chip in list(CHIPS) + other_chips("", True, True)]

__all__ = [
    "BOARDS",
    "BUILT_IN_FONT",
    "CHIP_NAMES",
    "DEFAULT_BOARD",
    "GAP_PERIODS",
    "INPUTS",
    "INVISIBLE",
    "LAYOUT_RULES",
    "MARGIN",
    "MAX_BYTES",
    "MODULES",
    "MODULE_CHIPS",
    "PALETTES",
    "PIN_NAMES",
    "SCRIPTS",
    "SIGN_RULES",
    "Canvas",
    "FontModule",
    "KeyedValueError",
    "Kind",
    "Schedule",
    "Spec",
    "Text",
    "asset_format",
    "board_record",
    "check_syntax",
    "choice",
    "font5x7",
    "interpolate",
    "item_kinds",
    "levels",
    "locate",
    "mcu_of",
    "names_by_gpio",
    "number",
    "plan_schedule",
    "plan_sign",
    "refuse",
    "scrolling_scale",
    "shapes_of",
    "show_file",
    "show_fills",
    "show_spans",
    "show_survey",
    "show_when",
    "sign_setting",
    "with_module",
]
