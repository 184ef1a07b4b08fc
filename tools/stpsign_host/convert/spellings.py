"""Keys, words and numbers as people type them. What is not understood comes back unchanged."""

import re
import unicodedata
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from stpsign._plan.host import BUILT_IN_FONT, KeyedValueError

Route = tuple[str | int, ...]

_SPELLINGS = {
    "color": "colour",
    "colors": "colours",
    "color_by": "colour_by",
    "center": "centre",
    "builtin": BUILT_IN_FONT,
}
_NUMBER = re.compile(r"[+-]?[0-9]{1,15}([.,][0-9]{1,15})?")
_PIN = re.compile(r"(?:gpio|gp|io)[ _]?([0-9]{1,2})")
THOUSANDS_OR_DECIMALS = re.compile(r"[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}")


class SpellingError(ValueError):
    """A value that is understood well enough to advise on. `spelt` says where it is."""

    def __init__(self, fix: str, remark: str = "") -> None:
        super().__init__(fix)
        self.fix, self.remark = fix, remark

    @classmethod
    def two_readings(cls, first: str, second: str) -> "SpellingError":
        return cls(f"write {first} or {second}", "which has two readings")


@contextmanager
def spelt(name: str, value: Any, route: Route) -> Iterator[None]:
    try:
        yield
    except SpellingError as error:
        problem = f"{name} is {value!r}, {error.remark}".removesuffix(", ")
        raise KeyedValueError(problem, error.fix, route) from None


def each(tidy: Callable[[Any], Any], value: Any) -> Any:
    return [each(tidy, item) for item in value] if isinstance(value, list) else tidy(value)


def word(text: str) -> str:
    lower = unicodedata.normalize("NFKC", text).strip().lower()
    return _SPELLINGS.get(lower, lower)


def with_tidy_keys(
    where: str,
    mapping: dict[Any, Any],
    synonyms: dict[str, str] | None = None,
    route: Route = (),
) -> dict[str, Any]:
    originals: dict[str, Any] = {}
    for key in mapping:
        name = word(str(key))
        first = originals.setdefault((synonyms or {}).get(name, name), key)
        if first != key:
            problem = f'{where}: "{first}" and "{key}" are the same key'
            raise KeyedValueError(problem, "remove one", (*route, name))
    return {key: mapping[original] for key, original in originals.items()}


def number(value: Any) -> Any:
    if isinstance(value, str):
        text = value.strip()
        if _NUMBER.fullmatch(text) and not THOUSANDS_OR_DECIMALS.fullmatch(text):
            value = float(text.replace(",", "."))
    return int(value) if isinstance(value, float) and value.is_integer() else value


def plain(value: Any) -> Any:
    """A word, a number, or true or false."""
    if isinstance(value, str):
        value = word(value)
        value = {"true": True, "false": False}.get(value, value)
    return number(value)


def pin(value: Any) -> Any:
    match = _PIN.fullmatch(word(value)) if isinstance(value, str) else None
    return int(match[1]) if match else number(value)
