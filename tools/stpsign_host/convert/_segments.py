"""Finds on the PC what a 7-segment sign would have to skip."""

from stpsign._plan.host import KeyedValueError, shapes_of
from stpsign_host.convert._writing import Settings, field_texts, writing_in
from stpsign_host.convert.kinds import writer_of
from stpsign_host.convert.scripts import visible


def digits_in(text: str) -> int:
    """How many it takes. A character that segments cannot show is a ValueError."""
    return len(shapes_of(visible(text).translate({9: " ", 10: " "})))


def check_segments(settings: Settings, digits: int, space: str = "sign") -> None:
    """`settings` is a checked item that has words."""
    for key, parts, split in reversed(writing_in(settings)):  # a field can show `missing`
        for index, part in enumerate(parts):
            pieces = split(part) if split else [part]
            pieces[1::2] = [_field_text(key, field, settings) for field in pieces[1::2]]
            try:
                needed = digits_in("".join(pieces))
            except ValueError as error:
                raise KeyedValueError(str(error), key=(key, index)) from None
            if writer_of(settings).must_fit_digits and needed > digits:
                raise ValueError(f"the {key} needs {needed} digits and the {space} has {digits}")


def _field_text(key: str, field: str, settings: Settings) -> str:
    texts = field_texts(field, settings)
    for shown in texts:
        try:
            digits_in(shown)
        except ValueError:
            problem = f"{key} has {field}, and 7 segments cannot show its {shown!r}"
            raise KeyedValueError(problem, "remove it", key) from None
    return texts[0]
