"""`machine.I2S` on an RP2, as far as it competes for PIO and DMA. It makes no sound."""

from typing import Any

from stpsign_host.shim._rp2.board import Rp2Board
from stpsign_host.shim._unmodelled import refuse
from stpsign_host.shim.active import current_board

_PROGRAM_WORDS = 8
_DMA_CHANNELS = 2


class I2S:
    RX, TX = 0, 1
    MONO, STEREO = 0, 1

    def __init__(self, id: int, /, *, bits: int, format: int, rate: int, **_others: Any) -> None:
        board = current_board()
        if not isinstance(board, Rp2Board):
            refuse("machine.I2S on an ESP32")
        if id not in (0, 1):
            raise ValueError("invalid id")
        board.operate()
        self._board = board
        self._bytes_a_second = rate * bits // 8 * (1 + format)
        self._claim: tuple[int, int] | None = board.claim_for_sdk(_PROGRAM_WORDS)
        self._channels = [board.dma.claim(self) for _ in range(_DMA_CHANNELS)]

    def write(self, samples: Any, /) -> int:
        size = memoryview(samples).nbytes
        self._board.scheduler.sleep(size * 10**9 // self._bytes_a_second)
        return size

    def readinto(self, samples: Any, /) -> int:
        view = memoryview(samples).cast("B")
        view[:] = bytes(len(view))
        return self.write(view)

    def deinit(self) -> None:
        if self._claim:
            self._board.release_for_sdk(*self._claim, _PROGRAM_WORDS)
            for channel in self._channels:
                self._board.dma.close(channel)
            self._claim = None
