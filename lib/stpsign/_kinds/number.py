"""A number that never changes."""

from .._errors import KeyedValueError
from . import WRITING, string
from .text import Text


def numeral(key: str, value: object) -> str:
    if isinstance(value, float):
        digits = "%.6g" % value
        # A board's floats hold six digits for certain.
        if float(digits) != value or "e" in digits or "n" in digits:
            raise KeyedValueError("number %s would lose digits" % value, "put it in quotes", key)
        return digits
    return string(key, str(value) if type(value) is int else value)


class Number(Text):
    rules = dict(WRITING, number=(numeral,))
    align_on_digits = "right"

    def check_digits(self, sample: str, count: int, space: str) -> None:
        from .._scenes.digits import digits_needed

        needed = digits_needed(sample)
        if needed > count:
            raise ValueError(
                "the number needs %d digits and the %s has %d" % (needed, space, count)
            )

    if False:  # on the PC only
        help = {"number": 'A number. In quotes it is shown as written: "12.50".'}
        must_fit_digits = True


KIND = Number()
