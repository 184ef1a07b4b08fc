"""The plain data that the plan gives to the layers above it. `_records.pyi` lists the fields."""

FULL = 65536  # the level of brightness 1.0; integers keep the hot paths off the heap


class _Record:
    """MicroPython has no dataclasses, and each class would cost RAM."""

    def __init__(self, **fields: object) -> None:
        for name in fields:
            setattr(self, name, fields[name])


def __getattr__(name: str) -> "type[_Record]":
    """The records that have no methods differ only in the stub."""
    if name[0] == "_":
        raise AttributeError(name)
    return _Record


class Wiring(_Record):
    def bit(self, channel: int) -> int:
        """The place of a channel in the frame; bit 0 is sent first."""
        outputs = self.chip.outputs
        lane, channel = divmod(channel, self.count * outputs)
        clock, pin = divmod(
            channel - channel % outputs + self.order[channel % outputs], self.chip.bus
        )
        return self.size * 8 - 1 - clock * self.width - self.lane_bits[pin + lane]
