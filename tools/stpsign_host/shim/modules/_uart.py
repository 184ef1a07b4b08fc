"""`machine.UART`."""

import sys
from collections.abc import Iterator
from typing import Any, NoReturn

from stpsign_host.shim._streams import UartStream
from stpsign_host.shim._unmodelled import lacks, refuse
from stpsign_host.shim.active import current_board
from stpsign_host.shim.modules._pin import gpio_number

_IN_ORDER = ("baudrate", "bits", "parity", "stop")
_PINS = ("tx", "rx", "cts", "rts")
_KEYWORDS = {*_IN_ORDER, *_PINS, "txbuf", "rxbuf", "timeout", "timeout_char", "invert", "flow"}
_BREAK_BITS = 13
_ESP32_TICK_MS = 10


@lacks(
    "machine", "irq IRQ_RX IRQ_RXIDLE IRQ_TXIDLE IRQ_BREAK INV_TX INV_RX INV_RTS INV_CTS RTS CTS"
)
class UART:
    def __init__(self, id: int, /, *args: Any, **keywords: Any) -> None:
        self._board, self._id = current_board(), id
        if id not in self._board.uart:
            verb = "doesn't" if self._board.profile.is_rp2 else "does not"
            raise ValueError(f"UART({id}) {verb} exist")
        self._port = self._board.uart[id]
        self.init(*args, **keywords)

    def init(self, *args: Any, **keywords: Any) -> None:
        self._board.operate()
        if len(args) > len(_IN_ORDER):
            raise TypeError("extra positional arguments given")
        if not keywords.keys() <= _KEYWORDS:
            raise TypeError("extra keyword arguments given")
        given = dict(zip(_IN_ORDER, args, strict=False)) | keywords
        if any(isinstance(value, float) for value in given.values()):
            raise TypeError("can't convert float to int")
        if given.pop("invert", 0) | given.pop("flow", 0):
            refuse("a UART's invert or flow")
        for name in given.keys() & {"baudrate", "bits", "stop"}:
            if given[name] <= 0:  # both ports read this as "unchanged"
                del given[name]
        for name in _PINS:
            if (pin := given.pop(name, None)) is not None:
                given[name] = gpio_number(pin)
        self._port.open(self._board.uart_settings(self._id, given))

    def deinit(self) -> None:
        self.flush()
        self._port.close()

    def any(self) -> int:
        self._board.operate()
        return len(self._port.received())

    def read(self, count: int | None = -1, /) -> bytes | None:
        self._board.operate()
        if count is not None and count >= 0:
            return self._take(count) or (None if count else b"")
        return b"".join(iter(lambda: self._take(sys.maxsize), b"")) or None

    def readinto(self, buffer: Any, count: int = sys.maxsize, /) -> int | None:
        target = memoryview(buffer).cast("B")
        if (data := self.read(min(count, len(target)))) is None:
            return None
        target[: len(data)] = data
        return len(data)

    def readline(self, most: int = -1, /) -> bytes | None:
        self._board.operate()
        line = b""
        while len(line) != most and not line.endswith(b"\n"):
            if not (byte := self._take(1)):
                return line or None
            line += byte
        return line

    def __iter__(self) -> Iterator[bytes]:
        while line := self.readline():
            yield line

    def write(self, buffer: Any, /) -> int | None:
        self._board.operate()
        data = buffer.encode() if isinstance(buffer, str) else bytes(memoryview(buffer))
        port, settings = self._port, self._port.settings
        room_ns = (settings.txbuf + port.fifo_bytes) * settings.byte_ns
        # An RP2 gives up if its buffer stays full for `timeout`; an ESP32 waits.
        full_ns = self._sending_ns() + settings.byte_ns - room_ns
        if data and self._board.profile.is_rp2 and full_ns >= self._patience_ns(settings.timeout):
            return None
        port.transmit(data)
        self._sleep(self._sending_ns() - room_ns)
        return len(data)

    def flush(self) -> None:
        self._board.operate()
        self._sleep(self._sending_ns())

    def txdone(self) -> bool:
        self._board.operate()
        return not self._sending_ns()

    def sendbreak(self) -> None:
        self.flush()
        self._sleep(_BREAK_BITS * 10**9 // self._port.settings.baudrate)

    def fileno(self) -> NoReturn:
        refuse("select or poll on a UART")

    def _as_stream(self) -> UartStream:
        return UartStream(self, self._port)

    def _sending_ns(self) -> int:
        return max(0, self._port.sent_by_ns - self._board.scheduler.now)

    def _sleep(self, ns: int) -> None:
        if ns > 0:
            self._board.scheduler.sleep(ns)

    def _patience_ns(self, ms: int) -> int:
        """An RP2 waits until its millisecond count passes `ms`; an ESP32 counts whole ticks."""
        if self._board.profile.is_rp2:
            return (ms + 1) * 10**6 - self._board.scheduler.now % 10**6
        return (ms - ms % _ESP32_TICK_MS) * 10**6

    def _take(self, count: int) -> bytes:
        """Wait `timeout` for the first byte and `timeout_char` for each of the others."""
        port, taken = self._port, bytearray()
        while len(taken) < count:
            ms = port.settings.timeout_char if taken else port.settings.timeout
            if not (received := self._await_bytes(self._patience_ns(ms))):
                break
            wanted = count - len(taken)
            taken += received[:wanted]
            del received[:wanted]
        return bytes(taken)

    def _await_bytes(self, patience_ns: int) -> bytearray:
        port, scheduler = self._port, self._board.scheduler
        end = scheduler.now + patience_ns
        while not (received := port.received()) and (left := end - scheduler.now) > 0:
            if (due := port.next_byte_in_ns()) is None:
                scheduler.sleep(left, is_woken=lambda: port.next_byte_in_ns() is not None)
            else:
                scheduler.sleep(min(due, left))
        return received

    def __repr__(self) -> str:
        s = self._port.settings
        return (
            f"UART({self._id}, baudrate={s.baudrate}, bits={s.bits}, parity={s.parity}, "
            f"stop={s.stop}, tx={s.tx}, rx={s.rx}, txbuf={s.txbuf}, rxbuf={s.rxbuf}, "
            f"timeout={s.timeout}, timeout_char={s.timeout_char})"
        )
