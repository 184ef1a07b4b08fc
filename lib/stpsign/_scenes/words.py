"""An item's words. Templates, clocks and countdowns extend this, as theirs change."""

from collections import namedtuple

if False:  # for types only
    from .._plan.keys import Json
    from . import Pace

Span = namedtuple("Span", ("text", "colour", "blink"))  # the colour is (r, g, b)


class Words:
    """What an item says: its `parts`, and in `spans` the one that gives each its style."""

    can_change = False

    def __init__(self, settings: "Json") -> None:
        whole = Span(settings[settings["kind"]], settings["colour"], settings["blink"])
        self.spans: "list[Span]" = settings.get("spans", [whole])
        self.parts: "list[str]" = [span.text for span in self.spans]
        self.blinks = any([span.blink for span in self.spans])

    def refresh(self) -> bool:
        """Bring `parts` up to date, and say whether that changed them."""
        return False

    def steady_ms(self, pace: "Pace", at_most: int) -> int:
        """How long it will look as it does."""
        return min(at_most, pace.blink_ms()) if self.blinks else at_most


def same_place(index: int, old_sizes: "list[int]", new_sizes: "list[int]") -> int:
    """Where a place in a text has gone, now that its parts have other sizes."""
    start = 0
    for old, new in zip(old_sizes, new_sizes):
        if index < old:
            return start + min(index, new)
        index, start = index - old, start + new
    return start + index
