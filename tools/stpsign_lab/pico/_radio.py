"""A Pico W's wireless chip. Its frames go to a `Lan` in this process, and nowhere else.

The emulator's own `Cyw43439` is never used: it bridges the board to the PC's networks.
"""

from collections.abc import Iterable
from typing import Any

from rp2040py.external.cyw43.bus import CYW43_EV_SET_SSID, GSPIBus
from rp2040py.gpio_pin import GPIOPinState

from stpsign_lab.pico.lan import Lan

_NO_NETWORKS = 3
_SEQUENCE, _CREDIT = 4, 9  # in the header of each packet on the bus
_WINDOW = 8
_POWER_PIN = 23


class Radio(GSPIBus):
    def __init__(self, mcu: Any, lan: Lan) -> None:
        super().__init__()
        self._lan, self._sequence = lan, 0
        self.nat_bridge = self  # type: ignore[assignment]
        self.attach_gpio(mcu)
        mcu.gpio[_POWER_PIN].add_listener(self._on_power_pin)
        lan.to_board, lan.drop_board = self.queue_rx_ethernet_frame, self._queue_disassoc_events

    def handle_outbound_ethernet_frame(self, frame: bytes) -> None:
        self._lan.from_board(frame)

    @property
    def is_selected(self) -> bool:
        return bool(self._selected)

    def take_words(self, words: Iterable[int]) -> None:
        """As if each had been clocked in, its lowest byte first."""
        for word in words:
            word = int.from_bytes(word.to_bytes(4, "little"))
            self._shift_reg, self._bits_in_word = word >> 1, 31
            self._on_clock_rising(bool(word & 1))

    def reply(self, size: int) -> bytes:
        """What would be clocked out."""
        return bytes(self._response_bytes[:size]).ljust(size, b"\0")

    def reset(self) -> None:
        """The bus tells its bridge that the board has left. The Lan's hosts would not know."""

    def _on_power_pin(self, level: GPIOPinState, before: GPIOPinState) -> None:
        if before == GPIOPinState.HIGH and level != before:
            self.power_off()
            self._sequence = 0

    def _queue_join_events(self) -> None:
        if self._lan.is_up:
            super()._queue_join_events()
        else:
            self.queue_rx_packet(self._build_async_event(CYW43_EV_SET_SSID, _NO_NETWORKS))

    def _write_wlan(self, data: bytes) -> None:
        self._sequence = data[_SEQUENCE]
        super()._write_wlan(data)

    def queue_rx_packet(self, data: bytes) -> None:
        """The model's credit rises with each packet, and stalls the driver when it laps it."""
        credit = (self._sequence + _WINDOW) % 256
        super().queue_rx_packet(data[:_CREDIT] + bytes([credit]) + data[_CREDIT + 1 :])
