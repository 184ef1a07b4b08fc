"""rp2040py's DMA model, with MicroPython's claims and the RP2350's register layout."""

import errno
import weakref
from typing import Any, NamedTuple, cast

from rp2040py.peripherals import dma as model
from rp2040py.peripherals.peripheral import atomic_update

from stpsign_host.shim._memory import RAM
from stpsign_host.shim._rp2.fabric import Fabric

BASE = 0x50000000
CHANNEL_BYTES = 0x40
READ_ADDR, WRITE_ADDR, TRANS_COUNT, CTRL = 0x00, 0x04, 0x08, 0x10


class Field(NamedTuple):
    at: int
    bits: int

    @property
    def mask(self) -> int:
        return (1 << self.bits) - 1


def _layout(*fields: tuple[str, int]) -> dict[str, Field]:
    """CTRL's fields from bit 0 up; the error flags are at the top on both chips."""
    layout, at = {}, 0
    for name, bits in fields:
        layout[name] = Field(at, bits)
        at += bits
    return layout | {"write_err": Field(29, 1), "read_err": Field(30, 1), "ahb_err": Field(31, 1)}


_LOW_FIELDS = ("enable", 1), ("high_pri", 1), ("size", 2), ("inc_read", 1)
_HIGH_FIELDS = (
    *(("ring_size", 4), ("ring_sel", 1), ("chain_to", 4), ("treq_sel", 6)),
    *(("irq_quiet", 1), ("bswap", 1), ("sniff_en", 1), ("busy", 1)),
)
_RP2040_CTRL = _layout(*_LOW_FIELDS, ("inc_write", 1), *_HIGH_FIELDS)
_RP2350_CTRL = _layout(
    *_LOW_FIELDS, ("inc_read_rev", 1), ("inc_write", 1), ("inc_write_rev", 1), *_HIGH_FIELDS
)
# A stream of whole words from a buffer to one place, with their bytes swapped.
_STREAM = 2 << _RP2040_CTRL["size"].at | model.INCR_READ | model.BSWAP
_STREAM_BITS = _STREAM | 1 << _RP2040_CTRL["size"].at | model.INCR_WRITE
# The same, from a buffer or from one place.
_SWAPPED, _SWAPPED_BITS = _STREAM & ~model.INCR_READ, _STREAM_BITS & ~model.INCR_READ
_ACTIVE = model.EN | model.BUSY
_UNPACED = int(model.TREQ.PERMANENT)


def _translate(ctrl: int, source: dict[str, Field], target: dict[str, Field]) -> int:
    translated = 0
    for name, field in source.items():
        if value := ctrl >> field.at & field.mask:
            if name not in target:
                raise NotImplementedError(f"the shim's DMA has no {name}")
            translated |= value << target[name].at
    return translated


class _Channel(model.RPDMAChannel):
    def transfer(self) -> None:
        """Takes a short cut for swapped words on their way to a FIFO, except the last."""
        fabric: Fabric = self.rp2040  # type: ignore[assignment]
        write = fabric.writers.get(self._write_addr)
        is_plain = self._ctrl & _SWAPPED_BITS == _SWAPPED and not self._ring_mask
        if not write or not is_plain or self._trans_count < 2:
            return super().transfer()
        word = fabric.read_uint32(self._read_addr)
        write(int.from_bytes(word.to_bytes(4, "little")))
        if self._ctrl & model.INCR_READ:
            self._read_addr += 4
        self._trans_count -= 1
        if self.dma.dreq.get(self._treq_value) or self._treq_value == _UNPACED:
            self.transfer_alarm.schedule(0)


class _Model(model.RPDMA):
    """Wakes only the channels that a request paces. Asking every channel would be slow."""

    def __init__(self, chip: Any, name: str) -> None:
        super().__init__(chip, name)
        self.channels = [_Channel(self, chip, number) for number in range(len(self.channels))]
        self._paced: dict[int, list[model.RPDMAChannel]] = {}

    def sort_channels(self) -> None:
        """Call after writing a CTRL register."""
        self._paced.clear()
        for channel in self.channels:
            self._paced.setdefault(channel.treq, []).append(channel)

    def set_dreq(self, dreq_channel: int) -> None:
        if not self.dreq.get(dreq_channel):
            self.dreq[dreq_channel] = True
            for channel in self._paced.get(dreq_channel, ()):
                if channel._ctrl & _ACTIVE == _ACTIVE:
                    channel.transfer_alarm.schedule(0)

    def take_words(self, request: int, fifo: int, most: int) -> bytes:
        """What a channel would put through an empty FIFO word by word, high byte first.

        Never its last word, whose transfer ends the channel and starts the next.
        """
        active = [each for each in self._paced.get(request, ()) if each._ctrl & _ACTIVE == _ACTIVE]
        if len(active) != 1 or active[0]._write_addr != fifo:
            return b""
        channel, fabric = active[0], cast("Fabric", self.rp2040)
        address, count = channel._read_addr, min(most, channel._trans_count - 1)
        is_plain = channel._ctrl & _STREAM_BITS == _STREAM and not channel._ring_mask
        if not is_plain or count < 1 or address not in RAM or address % 4:
            return b""
        words = bytes(fabric.memory.bytes_at(address, 4 * count))
        channel._read_addr += 4 * count
        channel._trans_count -= count
        return words

    def get_timer(self, treq: int) -> float:
        """There are no pacing timers."""
        return 0


class DmaController:
    def __init__(self, fabric: Fabric, is_rp2350: bool) -> None:
        chip: Any = fabric
        self._model = fabric.dma = _Model(chip, "DMA")
        self.channels = self._model.channels
        self.ctrl_fields = _RP2350_CTRL if is_rp2350 else _RP2040_CTRL
        self._trigger, self._abort = (0x450, 0x464) if is_rp2350 else (0x430, 0x444)
        if is_rp2350:
            self.channels += [_Channel(self._model, chip, n) for n in range(12, 16)]
        # A channel's owner, or None if it is outside MicroPython.
        self.claims: dict[int, weakref.ref[Any] | None] = {}

    def claim(self, owner: object | None) -> int:
        for number in range(len(self.channels)):
            if number not in self.claims:
                self.claims[number] = weakref.ref(owner) if owner else None
                return number
        raise OSError(errno.EBUSY, "EBUSY")

    def owner(self, number: int) -> object | None:
        claim = self.claims.get(number)
        return claim() if claim else None

    def close(self, number: int) -> None:
        channel = self.channels[number]
        for register in (READ_ADDR, WRITE_ADDR, TRANS_COUNT, CTRL):
            channel.write_uint32(register, 0)
        channel.abort()
        del self.claims[number]

    def finalise(self, only_unreferenced: bool) -> None:
        for number, claim in list(self.claims.items()):
            if claim and not (only_unreferenced and claim()):
                self.close(number)

    def stall(self) -> None:
        for channel in self.channels:
            channel.write_uint32(CTRL, channel.read_uint32(CTRL) & ~model.EN)

    def has_register(self, offset: int) -> bool:
        shared = (self._trigger, self._abort)
        return 0 <= offset < CHANNEL_BYTES * len(self.channels) or offset in shared

    def read(self, offset: int) -> int:
        if offset in (self._trigger, self._abort):
            return 0
        number, register = divmod(offset, CHANNEL_BYTES)
        value = self.channels[number].read_uint32(register)
        if register in model.CTRL_REGS:
            return _translate(value, _RP2040_CTRL, self.ctrl_fields)
        return value

    def write(self, offset: int, value: int, alias: int = 0) -> None:
        if alias:
            value = atomic_update(self.read(offset), alias, value)
        if offset in (self._trigger, self._abort):
            for channel in self.channels:
                if value >> channel.index & 1:
                    (channel.start if offset == self._trigger else channel.abort)()
            return
        number, register = divmod(offset, CHANNEL_BYTES)
        is_ctrl = register in model.CTRL_REGS
        if is_ctrl:
            value = _translate(value, self.ctrl_fields, _RP2040_CTRL)
        self.channels[number].write_uint32(register, value)
        if is_ctrl:
            self._model.sort_channels()
