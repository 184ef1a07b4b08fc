"""The wires between the MCU's pins and the sign's, and their faults."""

from ._circuit import Circuit

_FROM_THE_SIGN = ("sdo", "ef", "tf")
# An STP24DP05 pulls these up (table 7), and DM is taken to be alike. All other inputs fall low.
_PULLED_UP = {"STP24DP05": ("oe", "le", "dm", "dg", "df0", "df1")}
_BANKS = "rgb"


class Harness:
    """A wire has its pin's name, with a number if there are several: "le", "rows0", "oe2"."""

    def __init__(self, circuit: Circuit) -> None:
        self.wires: dict[str, int] = {}  # the GPIO that each should have
        for name, gpios in circuit.pins.items():
            for index, gpio in enumerate(gpios):
                self.wires[name if len(gpios) == 1 else f"{name}{index}"] = gpio
        self._aliases = {}
        if len(circuit.gpios("oe")) == len(_BANKS):
            self._aliases = {f"oe-{bank}": f"oe{index}" for index, bank in enumerate(_BANKS)}
        self._outputs = circuit.mask(*_FROM_THE_SIGN)
        self._pulled_up = circuit.mask(*_PULLED_UP.get(circuit.part.name, ("oe",)))
        if circuit.part.lit_level:  # the resistor that keeps a sign dark pulls down
            self._pulled_up &= ~circuit.mask("oe")
        self.mend()

    def mend(self) -> None:
        # For each pin of the sign that is wired wrongly: the GPIO that it has, or its fixed level.
        self._crossed: dict[int, int] = {}
        self._stuck: dict[int, int] = {}
        self._open = 0
        self.is_sound = True

    def open(self, wire: str) -> None:
        pin = self._find(wire)
        self._open |= 1 << pin
        self.is_sound = False

    def stick(self, wire: str, level: int) -> None:
        if level not in (0, 1):
            raise ValueError(f"a wire cannot stick at {level!r}: use 0 or 1")
        self._stuck[self._find(wire)] = level
        self.is_sound = False

    def swap(self, wire: str, other: str) -> None:
        one, two = self._find(wire), self._find(other)
        if one == two:
            raise ValueError(f"{wire} cannot be swapped with itself: name two wires")
        crossed = self._crossed
        crossed[one], crossed[two] = crossed.get(two, two), crossed.get(one, one)
        self.is_sound = False

    def spares(self, gpios: int) -> bool:
        """Whether the GPIOs in this mask are wired as they should be."""
        return not gpios & (self._open | sum(1 << pin for pin in {*self._crossed, *self._stuck}))

    def to_sign(self, levels: int) -> int:
        """The levels at the sign's pins, each at the bit of the GPIO that it should have."""
        seen = levels
        for pin, gpio in self._crossed.items():
            seen = _with_bit(seen, pin, levels >> gpio & 1)
        seen = seen & ~self._open | self._pulled_up & self._open
        for pin, level in self._stuck.items():
            seen = _with_bit(seen, pin, level)
        return seen

    def to_mcu(self, mask: int, levels: int) -> tuple[int, int]:
        """The GPIOs that the sign drives and their levels, from those of its own pins."""
        for pin, level in self._stuck.items():
            if self._outputs >> pin & 1:
                mask, levels = mask | 1 << pin, _with_bit(levels, pin, level)
        mask &= ~self._open
        driven, high = mask, levels
        for pin, gpio in self._crossed.items():
            driven = _with_bit(driven, gpio, mask >> pin & 1)
            high = _with_bit(high, gpio, levels >> pin & 1)
        return driven, high & driven

    def _find(self, wire: str) -> int:
        name = self._aliases.get(wire, wire)
        if name not in self.wires:
            raise ValueError(f"this sign has no wire {wire!r}: use {', '.join(self.wires)}")
        return self.wires[name]


def _with_bit(word: int, bit: int, value: int) -> int:
    return word & ~(1 << bit) | value << bit
