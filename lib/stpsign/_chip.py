"""A chip is a record of datasheet facts. `_plan.parts` has those that the library knows."""

if False:  # for types only
    from collections.abc import Sequence

    Points = Sequence[Sequence[float]]


class Chip:
    """A shift-register driver with SDI, CLK, an active-high LE and an active-low OE.

    `pulse_ns` is the longest of the CLK and LE pulse widths and the set-up and hold times.
    `period_ns` is the shortest clock period of a lone chip; `cascade_ns` that of a chain, below
    5 V and at 5 V. `enable_ns` is the shortest OE pulse. `rext` lists (ohms, mA) points.
    """

    # Only the library's own records differ in these, and they are not part of the API.
    bus = 1  # data pins a chain
    colours = 1
    latch_level = 1
    lit_level = 0
    dark_bit = 0
    registers: "tuple[tuple[int, int], ...]" = ()  # to write at start: the value, clocks under LE
    latch_clocks = 0  # a frame's last clocks that must come under LE
    off_ns = 170  # from OE to outputs off, by the STP16DP05's slower edge: t_PLH3 plus t_ON
    detects = False
    extra_pins: "tuple[str, ...]" = ()
    options: "tuple[str, ...]" = ()
    first_output = 0  # the datasheet's number for it
    package_pins = b""  # of each output

    def __init__(
        self,
        name: str,
        outputs: int,
        *,
        pulse_ns: int,
        period_ns: int,
        enable_ns: int,
        cascade_ns: "Sequence[int] | None" = None,
        vdd: "Sequence[float]" = (3.0, 5.5),
        rext: "Points" = (),
    ) -> None:
        self.name = name
        self.outputs = outputs
        self.pulse_ns = pulse_ns
        self.period_ns = period_ns
        self.enable_ns = enable_ns
        self.cascade_ns = cascade_ns or (period_ns, period_ns)
        self.vdd = vdd
        self.rext = rext
        if type(self) is Chip:  # described by a user
            from ._datasheet import check_figures

            check_figures(self)

    def __repr__(self) -> str:
        return self.name

    def __eq__(self, chip: object) -> bool:
        # The plan makes its parts anew each time that it is loaded.
        return isinstance(chip, Chip) and self.__dict__ == chip.__dict__

    def __hash__(self) -> int:
        return hash(self.name)

    def current_ma(self, rext: float) -> float:
        """The current of each output with `rext` ohms on R-EXT."""
        from ._datasheet import current_ma

        return current_ma(self, rext)

    def rext_ohms(self, milliamps: float) -> float:
        """The resistor on R-EXT that sets that current."""
        from ._datasheet import rext_ohms

        return rext_ohms(self, milliamps)
