"""Which GPIO goes to which chip pin."""

from ._errors import choice, refuse, whole

if False:  # for types only
    from collections.abc import Iterator, Sequence

    Numbers = int | Sequence[int]

REQUIRED = ("sdi", "clk", "le", "oe")
ON_EVERY_CHIP = REQUIRED + ("sdo", "rows")
NAMES = ON_EVERY_CHIP + ("dm", "dg", "df0", "df1", "ef", "tf", "pol", "direction")
TAKE_LISTS = ("sdi", "oe", "sdo", "rows")
INPUTS = ("sdo", "ef", "tf")


class Pins:
    """GPIO numbers, by the datasheet's pin names. `sdi`, `oe`, `sdo` and `rows` take lists too.

    Optional: `dm`, `dg`, `df0`, `df1`, `ef`, `tf` (STP24DP05); `pol`, `direction` (STV7610A).
    """

    def __init__(
        self,
        sdi: "Numbers",
        clk: int,
        le: int,
        oe: "Numbers",
        sdo: "Numbers | None" = None,
        **optional: "Numbers | None",
    ) -> None:
        given = dict(optional, sdi=sdi, clk=clk, le=le, oe=oe, sdo=sdo)
        for name in given:
            choice(("pins", name), name, NAMES, "the pin name")
        self._gpios: "dict[str, tuple[int, ...]]" = {}
        for name in NAMES:
            value = given.get(name)
            if name not in REQUIRED and value in (None, []):
                continue
            if name in TAKE_LISTS and isinstance(value, (list, tuple)) and value:
                for gpio in value:
                    self._add(name, gpio)
            else:
                self._add(name, value)

    def _add(self, name: str, value: object) -> None:
        gpio = whole(("pins", name), value, 0, 48)
        for other in self:
            if gpio in self[other]:
                refuse(("pins", name), gpio, "a GPIO of its own; %s has it" % other)
        self._gpios[name] = self[name] + (gpio,)

    def __getitem__(self, name: str) -> "tuple[int, ...]":
        """The GPIO numbers under a name; empty if it is not wired."""
        return self._gpios.get(name, ())

    def __iter__(self) -> "Iterator[str]":
        """The names that are wired."""
        return iter([name for name in NAMES if name in self._gpios])

    def __repr__(self) -> str:
        listed = ["%s=%s" % (n, list(self[n]) if self[n][1:] else self[n][0]) for n in self]
        return "Pins(%s)" % ", ".join(listed)


def names_by_gpio(pins: Pins) -> "dict[int, str]":
    return {gpio: name for name in pins for gpio in pins[name]}
