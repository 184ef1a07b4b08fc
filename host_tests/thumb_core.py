"""Runs Thumb kernels with no MicroPython around them."""

import re

from rp2040py.rp2040 import RP2040

from stpsign_host import mpy
from stpsign_host.resources import LIBRARY

RAM, RETURN_ADDRESS, STACK = 0x20000000, 0x20030000, 0x20040000
PUSH_SAVED, POP_SAVED = b"\xf2\xb5", b"\xf2\xbd"  # how MicroPython wraps an asm_thumb function


class ThumbCore:
    """The Thumb kernels as mpy-cross compiles them, on the emulator's bare Cortex-M0+."""

    def __init__(self, package):
        source = (LIBRARY / package / "thumb.py").read_bytes()
        compiled = mpy.compile_source("kernels.py", source, "armv6m")
        code = re.findall(PUSH_SAVED + b".*?" + POP_SAVED, compiled, re.DOTALL)
        self._code = dict(zip(re.findall(r"def (\w+)", source.decode()), code, strict=True))
        self._mcu = RP2040()

    @property
    def result(self):
        return self._mcu.core.registers[0]

    def call(self, name, *arguments):
        """Returns the buffers among the arguments as the kernel left them."""
        mcu, core = self._mcu, self._mcu.core
        places = [RAM + 0x4000 * n for n in range(1 + len(arguments))]
        for register, (place, value) in enumerate(zip(places, [*arguments, self._code[name]])):  # noqa: B905
            if not isinstance(value, int):
                mcu.sram[place - RAM : place - RAM + len(value)] = value
            core.registers[register] = value if isinstance(value, int) else place
        kept = {register: 1000 + register for register in range(5, 12)}
        for register, value in (kept | {13: STACK, 14: RETURN_ADDRESS | 1, 15: places[-1]}).items():
            core.registers[register] = value
        for _ in range(100_000):
            core.execute_instruction()
            if core.pc == RETURN_ADDRESS:
                break
        assert (core.pc, core.sp) == (RETURN_ADDRESS, STACK)
        assert {register: core.registers[register] for register in kept} == kept
        return [
            bytes(mcu.sram[place - RAM : place - RAM + len(value)])
            for place, value in zip(places, arguments, strict=False)
            if not isinstance(value, int)
        ]
