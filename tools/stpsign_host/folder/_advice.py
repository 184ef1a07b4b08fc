"""Better fixes than the board's own checks have room to give."""

import re

from stpsign._plan.host import LAYOUT_RULES, PIN_NAMES, SIGN_RULES, KeyedValueError, show_file
from stpsign_host import shim
from stpsign_host.convert.kinds import ITEM_RULES
from stpsign_host.convert.spellings import THOUSANDS_OR_DECIMALS


def with_advice(error: KeyedValueError) -> str:
    # Inside an item, the pins or the chip, a key of another file's is more likely a slip.
    is_misplaced = error.kind == "unknown" and error.key[:-1] in ((), ("layout",))
    if is_misplaced and (home := _home_of(error.key[-1])):
        return f"{error.problem}: put it in {home}"
    value = error.detail
    if error.kind == "number" and isinstance(value, str) and THOUSANDS_OR_DECIMALS.fullmatch(value):
        whole, decimal = re.sub("[.,]", "", value), float(value.replace(",", "."))
        return (
            f"{error.problem}, which has two readings: write {whole} or {decimal}, without quotes"
        )
    if error.kind == "number" and error.fix.endswith(" 0 to 1") and _is_percentage(value):
        return f'{error}, or a percentage in quotes, such as "{value}%"'
    return str(error)


def _is_percentage(value: object) -> bool:
    return isinstance(value, int | float) and 1 < value <= 100


def _home_of(key: str | int) -> str | None:
    shim.install()
    from signapp._settings import RULES as SETTINGS_RULES

    homes = {
        "sign.json, at the top level": SIGN_RULES,
        '"layout", in sign.json': LAYOUT_RULES,
        '"pins", in sign.json': PIN_NAMES,
        "settings.json": SETTINGS_RULES,
        "show.json": show_file.RULES,
        'one of the "items" in show.json': ITEM_RULES,
    }
    return next((home for home, keys in homes.items() if key in keys), None)
