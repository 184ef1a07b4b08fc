"""Clocks while LE is high, on the chips that may take them for a command."""

import numpy as np

from ._circuit import Circuit
from ._datasheets import Register
from ._violations import Log

_RULE = "clock while LE is high"


class Commands:
    """`awake` is the register bits of the chips that have had all their start-up writes."""

    def __init__(self, circuit: Circuit, log: Log) -> None:
        self._circuit = circuit
        self._log = log
        self._commands = commands = circuit.part.commands
        self._written = dict.fromkeys(commands.start_up if commands else (), 0)
        self._clocks = 0
        self.awake = 0 if self._written else circuit.every_bit

    def clock(self, now: float) -> None:
        self._clocks += 1
        if self._circuit.part.may_take_commands:
            self._log.add(_RULE, now, "an unknown chip may take it for a command or a mode change")

    def end(self, now: float, shifted: int) -> bool:
        """LE has fallen, with these bits in the shift registers. True if that says to latch."""
        clocks, self._clocks, commands = self._clocks, 0, self._commands
        if not commands:
            return False
        if clocks in commands.start_up:
            self._write(now, clocks, commands.start_up[clocks], shifted)
        elif clocks not in commands.latch + commands.harmless:
            name = self._circuit.part.name
            detail = f"{clocks} clocks are no command to the {name}: {commands.latch[0]} latch it"
            self._log.add(_RULE, now, detail)
        return clocks in commands.latch

    def _write(self, now: float, clocks: int, register: Register, shifted: int) -> None:
        circuit = self._circuit
        outputs = circuit.part.outputs
        words = circuit.unpack([shifted]).reshape(-1, outputs) @ (1 << np.arange(outputs))
        is_right = words & register.mask == register.value
        if wrong := np.flatnonzero(~is_right).tolist():
            needs = f"{register.value:#06x} in the bits {register.mask:#06x}"
            detail = f"chip {wrong[0]} got {words[wrong[0]]:#06x}, and needs {needs}"
            self._log.add("start-up write", now, detail)
        self._written[clocks] = circuit.bits(is_right.repeat(outputs))
        self.awake = circuit.every_bit
        for chips in self._written.values():
            self.awake &= chips
