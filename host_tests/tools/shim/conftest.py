from itertools import pairwise

import pytest

from stpsign_host import shim
from stpsign_host.profiles import load_profile
from stpsign_host.shim import active
from stpsign_host.shim._esp32.board import Esp32Board
from stpsign_host.shim._rp2.board import Rp2Board


class Analyser:
    """Records the pins in place of a panel. `wires` joins an input GPIO to an output one."""

    def __init__(self):
        self.samples = []
        self.trains = 0
        self.wires = {}

    def drive(self, time_ns, levels):
        if self.samples:
            assert time_ns >= self.samples[-1][0]
        self.samples.append((time_ns, levels))

    def clock_train(self, start_ns, low_ns, high_ns, clk, base, pins, width, count, bits, moving):
        self.trains += 1
        mask = (1 << pins) - 1 & moving >> base
        for index in range(count):
            data = bits >> (count - 1 - index) * width & mask
            levels = self.samples[-1][1] & ~(1 << clk | mask << base) | data << base
            time_ns = start_ns + index * (low_ns + high_ns)
            self.drive(time_ns, levels)
            self.drive(time_ns + low_ns, levels | 1 << clk)

    def outputs(self, time_ns):
        levels = self.samples[-1][1]
        return (
            sum(1 << gpio for gpio in self.wires),
            sum((levels >> source & 1) << gpio for gpio, source in self.wires.items()),
        )

    def changes(self, mask=-1):
        """(time, levels) at each change, with those at one instant merged."""
        found = []
        for time_ns, levels in dict(self.samples).items():
            if not found or levels & mask != found[-1][1]:
                found.append((time_ns, levels & mask))
        return found

    def level(self, gpio):
        return self.samples[-1][1] >> gpio & 1

    def widths(self, gpio, level):
        """The length of each whole pulse at that level."""
        edges = self.changes(1 << gpio)[1:]
        pairs = pairwise(edges)
        return [end - start for (start, high), (end, _) in pairs if bool(high) == level]

    def bits(self, clk, data):
        """The data pin at each rising edge of the clock, as text."""
        edges = self.changes()
        pairs = pairwise(edges)
        return "".join(
            str(new >> data & 1) for (_, old), (_, new) in pairs if (new & ~old) >> clk & 1
        )


@pytest.fixture
def start():
    """Makes a bare board active, with an Analyser as `board.pins`."""
    shim.install()
    boards = []

    def stop():
        if boards:
            boards.pop().power_off()
            active.deactivate()

    def start(name="pico", resistors=None):
        stop()
        profile, pins = load_profile(name), Analyser()
        board = (Rp2Board if profile.is_rp2 else Esp32Board)(profile, pins, resistors or {})
        board.pins = pins
        active.activate(board)
        boards.append(board)
        return board

    yield start
    stop()
