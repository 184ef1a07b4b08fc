"""What the network's limits mean for a design."""

import math

from stpsign_host.check._design import Design
from stpsign_host.check._rules import Findings

_PIXELS_A_PACKET = 480  # of RGB, in the 1,440 bytes that senders use
_RP2_QUEUE, _ESP32_QUEUE = 4, 6  # datagrams for each socket, in MicroPython's lwIP


def ddp(design: Design) -> Findings:
    """For a sign that takes DDP."""
    packets = math.ceil(design.canvas.width * design.canvas.height / _PIXELS_A_PACKET)
    queue = _RP2_QUEUE if design.profile.is_rp2 else _ESP32_QUEUE
    if packets > queue:
        other = "use an ESP32, or " if packets <= _ESP32_QUEUE else ""
        yield (
            "warning",
            f"a DDP frame is {packets} packets, and the {design.profile.title} queues {queue}, so "
            f"pixels after the first {queue * _PIXELS_A_PACKET:,} can be lost: "
            f"{other}have the sender leave 5 ms between packets",
        )


def flicker(design: Design) -> Findings:
    if design.spec.engine == "timer":
        yield (
            "warning",
            "an ESP32 refreshes this sign from a timer, which may flicker beside Wi-Fi: "
            "if it does, lower depth or use a Pico 2 W",
        )
