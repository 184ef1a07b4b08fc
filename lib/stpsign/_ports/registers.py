"""Start-up writes for a chip that stays dark until its registers are set, as the FM6126A does."""

if False:  # for types only
    from machine import Pin

    from .._records import Wiring


def write_registers(wiring: "Wiring", sdi: "list[Pin]", clk: "Pin", le: "Pin") -> None:
    """Then latch zeros. Each chip gets a value high bit first; the clocks under LE say what for."""
    chip = wiring.chip
    for value, latched_clocks in chip.registers + ((0, chip.latch_clocks),):
        for left in range(wiring.clocks - 1, -1, -1):
            for pin in sdi:
                pin(value >> left % chip.outputs & 1 ^ chip.dark_bit)
            le(left < latched_clocks)
            clk(1)
            clk(0)
        le(1)  # it is high already, unless no clock came under it
        le(0)
