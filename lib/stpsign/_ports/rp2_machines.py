"""Finds and prepares an RP2's state machines, for the transport and for the refresh."""

from machine import mem32
from rp2 import StateMachine


def block_address(block: int) -> int:
    return 0x50200000 + (block << 20)


def is_running(number: int) -> bool:
    """Read CTRL directly, since making a StateMachine would claim it."""
    return bool(mem32[block_address(number >> 2)] >> number % 4 & 1)


def claim_free(block: int, highest: int = 2) -> int:
    """Claim an idle state machine of the block and return its number, or -1.

    Programs tend to start at 0, so the search runs downwards. Machine 3 is kept for refresh.
    """
    for number in range(4 * block + highest, 4 * block - 1, -1):
        if not is_running(number):
            try:
                StateMachine(number)
                return number
            except ValueError:  # the wireless driver has it
                pass
    return -1


def load_y(machine: StateMachine, value: int) -> None:
    """Set Y of a stopped machine, and leave its shift register empty."""
    machine.put(value)
    machine.exec(0x80A0)  # PULL
    machine.exec(0x6040)  # OUT Y, 32
