"""Runs an emulated Pico many times faster, for work that needs its heap but not its timing.

Unicorn translates the program's code. rp2040py keeps the peripherals, and runs interrupt handlers.
DMA to the sign and to the radio moves whole blocks, so a refreshed sign shows nothing.
"""

import ctypes
from typing import Any

import unicorn
from unicorn import arm_const as arm

from stpsign_lab.pico._radio import Radio

_FLASH, _SRAM, _SIO = 0x10000000, 0x20000000, 0xD0000000
_FLASH_BYTES = 0x200000
_FLASH_MIRRORS = range(_FLASH, 0x14000000, 0x1000000)
_PERIPHERALS = {0x14000000: 0x8000000, 0x40000000: 0x20000000, 0xE0000000: 0x10000}
_TIME = (0x40054024, 0x40054028)
_ICSR = 0xE000ED04
_CPUID, _DIVIDER = 0, range(0x60, 0x7C)
_SPINLOCKS = range(0x100, 0x180)
_PIO_FIFOS = range(0x50200000, 0x50400000)
_REGISTERS = (
    *(getattr(arm, f"UC_ARM_REG_R{number}") for number in range(15)),
    *(arm.UC_ARM_REG_APSR, arm.UC_ARM_REG_PRIMASK, arm.UC_ARM_REG_PC),
)
_WFE, _WFI = 0xBF20, 0xBF30
_LDR, _UXTH, _TWO_REGISTERS = 0x6800, 0xB280, 0x3F
_BURST_INSTRUCTIONS = 20_000
_CYCLE_NS, _INSTRUCTION_NS = 8, 12
_ACCESS_CYCLES = 32  # time stands still in a burst, but for this at each access to a peripheral
_MOST_HURRY = 400
_PASS_NS = 2e6
_LEAST_SLEEP_NS = 4e6  # an idle MicroPython would wake each millisecond
_INCREMENT_READ = 1 << 4


class FastCore:
    def __init__(self, mcu: Any, radio: Radio | None) -> None:
        self._mcu, self._core, self._clock = mcu, mcu.core, mcu.clock
        self._cpu = cpu = unicorn.Uc(unicorn.UC_ARCH_ARM, unicorn.UC_MODE_THUMB)
        cpu.ctl_set_cpu_model(arm.UC_CPU_ARM_CORTEX_M0)
        cpu.mem_map(0, 4 * len(mcu.bootrom))
        cpu.mem_write(0, b"".join(word.to_bytes(4, "little") for word in mcu.bootrom))
        for address in _FLASH_MIRRORS:
            self._share(address, mcu.flash, _FLASH_BYTES)
        self._share(_SRAM, mcu.sram, len(mcu.sram))
        for address, size in _PERIPHERALS.items():
            cpu.mmio_map(address, size, self._read, address, self._write, address)
        cpu.mmio_map(_SIO, 0x1000, self._read_sio, _SIO, self._write_sio, _SIO)
        self._time_reads, self._is_cut_short = 0, False
        self._cpuid_loads: set[int] = set()
        for channel in mcu.dma.channels:
            _BlockChannel(channel, radio)

    def _share(self, address: int, memory: Any, size: int) -> None:
        start = ctypes.addressof(ctypes.c_char.from_buffer(memory))
        self._cpu.mem_map_ptr(address, size, unicorn.UC_PROT_ALL, start)

    def step(self) -> None:
        core, clock = self._core, self._clock
        if core.interrupts_updated and core.check_for_interrupts():
            core.waiting = False
        if core.waiting:
            clock.tick(max(clock.nanos_to_next_alarm, _LEAST_SLEEP_NS))
        elif core.ipsr:
            while core.ipsr and not core.waiting:
                self._pass(core.execute_instruction())
        else:
            self._burst()

    def _burst(self) -> None:
        core, cpu = self._core, self._cpu
        state = (*core.registers[:15], core.apsr, int(core.pm))
        cpu.reg_write_batch(list(zip(_REGISTERS, state, strict=False)))
        self._is_cut_short = False
        try:
            cpu.emu_start(core.pc | 1, 0xFFFFFFFF, count=_BURST_INSTRUCTIONS)
        except unicorn.UcError as error:
            if error.errno != unicorn.UC_ERR_INSN_INVALID:  # which is how it ends at a WFE
                raise
        while self._cpuid_loads:
            self._patch_cpuid_load(self._cpuid_loads.pop())
        self._time_reads = 0
        *registers, core.apsr, masked, core.pc = cpu.reg_read_batch(_REGISTERS)
        for number, value in enumerate(registers):
            core.registers[number] = value
        core.pm, core.interrupts_updated = bool(masked), True
        if self._mcu.read_uint16(core.pc - 2) in (_WFE, _WFI):
            core.pc -= 2
        elif not self._is_cut_short:
            self._pass(_BURST_INSTRUCTIONS * _INSTRUCTION_NS // _CYCLE_NS)
        self._pass(core.execute_instruction())

    def _pass(self, cycles: int) -> None:
        self._clock.tick(cycles * _CYCLE_NS)
        for pio in self._mcu.pio:
            if not pio.stopped:
                pio.advance(cycles)

    def _read(self, _cpu: object, offset: int, size: int, base: int) -> int:
        address = base + offset
        # A loop that only watches the time is hurried along.
        self._time_reads = self._time_reads + 1 if address in _TIME else 0
        self._pass(_ACCESS_CYCLES * min(1 + self._time_reads // 2, _MOST_HURRY))
        return int(self._mcu.read_uint32(address & ~3)) >> 8 * (address & 3) & (1 << 8 * size) - 1

    def _write(self, _cpu: object, offset: int, size: int, value: int, base: int) -> None:
        if base + offset == _ICSR:
            # The radio's driver counts on a PendSV being taken at once. This leaves the store to
            # rp2040py's core, which takes it.
            self._is_cut_short = True
            self._cpu.emu_stop()
            return
        self._time_reads = 0
        getattr(self._mcu, f"write_uint{8 * size}")(base + offset, value)
        self._pass(_ACCESS_CYCLES)

    def _read_sio(self, _cpu: object, offset: int, size: int, base: int) -> int:
        if offset in _DIVIDER:
            return int(self._mcu.sio.read_uint32(offset)) & 0xFFFFFFFF
        if offset in _SPINLOCKS:
            return 1  # with one core, a lock is always free
        if offset == _CPUID:
            self._cpuid_loads.add(self._cpu.reg_read(arm.UC_ARM_REG_PC))
        return self._read(_cpu, offset, size, base)

    def _write_sio(self, _cpu: object, offset: int, size: int, value: int, base: int) -> None:
        if offset in _DIVIDER or offset in _SPINLOCKS:
            self._mcu.sio.write_uint32(offset, value)
        else:
            self._write(_cpu, offset, size, value, base)

    def _patch_cpuid_load(self, address: int) -> None:
        """MicroPython asks which core it is on at each global name. The answer is 0, and so is the
        low half of the register's address: UXTH gives that with no call to Python."""
        opcode = self._mcu.read_uint16(address)
        if address >= _FLASH and opcode & ~_TWO_REGISTERS == _LDR:
            self._cpu.mem_write(address, (_UXTH | opcode & _TWO_REGISTERS).to_bytes(2, "little"))
            self._cpu.ctl_remove_cache(address, address + 2)


class _BlockChannel:
    """Makes a DMA channel to or from PIO move its whole block in one transfer."""

    def __init__(self, channel: Any, radio: Radio | None) -> None:
        self._channel, self._radio = channel, radio
        self._word_by_word, channel.schedule_transfer = channel.schedule_transfer, self._schedule

    def _schedule(self) -> None:
        channel, radio = self._channel, self._radio
        if not channel.active or channel._transfer_fn == self._end:
            return
        is_sending = channel._write_addr in _PIO_FIFOS
        if not is_sending and channel._read_addr not in _PIO_FIFOS:
            self._word_by_word()
        elif channel._chain_to != channel.index:  # only the refresh goes round and round
            if channel._ctrl & _INCREMENT_READ:
                self._end_in(_PASS_NS)
        elif radio and radio.is_selected:
            mcu, size = channel.rp2040, 4 * channel._trans_count
            if is_sending:
                at = channel._read_addr
                radio.take_words(map(mcu.read_uint32, range(at, at + size, 4)))
            else:
                at = channel._write_addr - _SRAM
                memoryview(mcu.sram)[at : at + size] = radio.reply(size)
            self._end_in(0)
        else:
            self._word_by_word()

    def _end_in(self, nanoseconds: float) -> None:
        self._channel._trans_count = 1
        self._channel._transfer_fn = self._end
        self._channel.transfer_alarm.schedule(nanoseconds)

    def _end(self) -> None:
        self._channel._transfer_fn = lambda: None
