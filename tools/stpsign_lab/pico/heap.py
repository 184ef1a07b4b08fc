"""MicroPython's heap, read from outside the emulated board, which so runs undisturbed."""

from typing import NamedTuple

import numpy as np

from stpsign_lab.pico._board import Pico

_SRAM = 0x20000000
_BLOCK_BYTES, _BLOCK_WORDS = 16, 4
_BLOCKS_A_TABLE_BYTE = 4
_FREE, _TAIL = 0, 2  # in the allocation table; a head is 1, or 3 while it is marked
_POOL_HEAD_WORDS = 6
_LEAST_HEAP_BYTES = 100_000


class Usage(NamedTuple):
    """As a collection would leave it."""

    used: int
    free: int
    largest_gap: int


class Heap:
    def __init__(self, pico: Pico) -> None:
        """MicroPython must have started."""
        self._mcu, self._last_table = pico.mcu, b""
        self._bytes = np.frombuffer(self._mcu.sram, np.uint8)
        self._words = words = self._bytes.view(np.uint32)
        # gc.c's record has the table and its length, other tables, and then the pool's two ends.
        sizes = np.diff(words.astype(np.int64))
        for at in np.flatnonzero((sizes > _LEAST_HEAP_BYTES) & (words[:-1] >> 20 == _SRAM >> 20)):
            for record in (at - 3, at - 4):
                if int(words[record + 1]) * _BLOCKS_A_TABLE_BYTE * _BLOCK_BYTES == sizes[at]:
                    self._table = self._bytes[words[record] - _SRAM :][: words[record + 1]]
                    self._start, self.size = int(words[at]), int(sizes[at])
                    self._first_word = (self._start - _SRAM) // 4
                    self._table_word = (int(words[record]) - _SRAM) // 4
                    self._record = slice(record, at + 2)
                    return
        raise RuntimeError("no heap found: this MicroPython is new to the emulator's tools")

    def has_changed(self) -> bool:
        """Whether anything has been allocated or freed since the last call."""
        before, self._last_table = self._last_table, self._table.tobytes()
        return before != self._last_table

    def usage(self) -> Usage:
        """Marks what can be reached as the collector does, taking any number for a pointer."""
        kinds = (self._table[:, None] >> np.arange(0, 8, 2, dtype=np.uint8) & 3).ravel()
        is_head = kinds & 1 == 1
        owners = np.maximum.accumulate(np.where(kinds == _TAIL, 0, np.arange(len(kinds))))
        places, targets = self._pointers(self._pool(), is_head)
        sources = owners[places // _BLOCK_WORDS]
        is_live = np.zeros(len(kinds), bool)
        is_live[self._pointers(self._roots(), is_head)[1]] = True
        while (is_reached := is_live[sources]).any():
            is_live[targets[is_reached]] = True
            is_open = ~is_live[targets]
            sources, targets = sources[is_open], targets[is_open]
        used = np.flatnonzero(is_live[owners] & (kinds != _FREE))
        gap = int(np.diff(used, prepend=-1, append=len(kinds)).max()) - 1
        size = len(used) * _BLOCK_BYTES
        return Usage(size, self.size - size, gap * _BLOCK_BYTES)

    def names(self) -> set[str]:
        """Those that MicroPython has stored in RAM. A module's name outlasts its code."""
        blocks, found = self._pool().reshape(-1, _BLOCK_WORDS), set()
        # qstr.h's pool: the last pool, a total, its capacity and length; pointers to its hashes and
        # its lengths, which follow the texts' own pointers.
        places = self._start + _BLOCK_BYTES * np.arange(len(blocks) - 1)
        capacities = blocks[:-1, 2].astype(np.int64)
        is_pool = blocks[1:, 0] == places + 4 * (_POOL_HEAD_WORDS + capacities)
        is_pool &= (capacities > 0) & (blocks[1:, 1] == blocks[1:, 0] + capacities)
        for block in np.flatnonzero(is_pool):
            pool = self._pool()[block * _BLOCK_WORDS :]
            lengths = self._bytes[pool[5] - _SRAM :][: pool[3]]
            for text, length in zip(pool[_POOL_HEAD_WORDS:], lengths, strict=False):
                found.add(self._bytes[text - _SRAM :][:length].tobytes().decode())
        return found

    def _pool(self) -> "np.ndarray":
        return self._words[self._first_word :][: self.size // 4]

    def _roots(self) -> "np.ndarray":
        """MicroPython's state, which is among the statics, the stack in use, and the registers."""
        registers = np.array(self._mcu.core.registers, np.uint32)
        statics = self._words[: self._table_word].copy()
        statics[self._record] = 0
        return np.concatenate([statics, self._words[(registers[13] - _SRAM) // 4 :], registers])

    def _pointers(
        self, words: "np.ndarray", is_head: "np.ndarray"
    ) -> tuple["np.ndarray", "np.ndarray"]:
        """Which of the words point to an object, and that object's first block."""
        offsets = words - np.uint32(self._start)
        places = np.flatnonzero((offsets < self.size) & (offsets % _BLOCK_BYTES == 0))
        blocks = offsets[places] // _BLOCK_BYTES
        return places[is_head[blocks]], blocks[is_head[blocks]]
