"""The part of MicroPython's `esp32` that signs use."""

from collections.abc import Sequence

from stpsign_host.shim._clock import on_grid
from stpsign_host.shim._esp32 import rmt
from stpsign_host.shim._esp32.board import Esp32Board
from stpsign_host.shim._unmodelled import lacks, module_lacks
from stpsign_host.shim.active import current_board
from stpsign_host.shim.modules._pin import Pin, gpio_number

__getattr__ = module_lacks(
    "esp32",
    """
    LDO NVS PCNT Partition ULP HEAP_DATA HEAP_EXEC WAKEUP_ALL_LOW WAKEUP_ANY_HIGH
    gpio_deep_sleep_hold idf_heap_info idf_task_info mcu_temperature raw_temperature
    wake_on_ext0 wake_on_ext1 wake_on_gpio wake_on_touch wake_on_ulp
    """,
)

_SOURCE_HZ = 80_000_000
_DEFAULT_DIVIDER = 8
_WRITE_NS = 20_000


@lacks("esp32", "active loop loop_count bitstream_rmt bitstream_channel")
class RMT:
    PULSE_MAX = rmt.PULSE_MAX

    def __init__(
        self,
        id: int = -1,
        *,
        pin: Pin | int,
        resolution_hz: int | None = None,
        clock_div: int | None = None,
        idle_level: object = False,
    ) -> None:
        board = current_board()
        if not isinstance(board, Esp32Board):
            raise ImportError(f"the {board.profile.name} has no module named 'esp32'")
        self._board = board
        board.operate()
        if resolution_hz is not None and clock_div is not None:
            raise ValueError("resolution_hz and clock_div are mutually exclusive")
        if resolution_hz is not None:
            if resolution_hz <= 0:
                raise ValueError("resolution_hz must be positive")
            clock_div = _SOURCE_HZ // resolution_hz
        self._divider = _DEFAULT_DIVIDER if clock_div is None else clock_div
        if not 1 <= self._divider <= 255:
            raise ValueError("clock_div must be between 1 and 255")
        tick_ns = on_grid(self._divider * 1e9 / _SOURCE_HZ)
        self._channel = board.open_rmt(gpio_number(pin), tick_ns, bool(idle_level))

    @staticmethod
    def source_freq() -> int:
        return _SOURCE_HZ

    def clock_div(self) -> int:
        return self._divider

    def write_pulses(
        self, duration: Sequence[int] | int, data: Sequence[object] | object = True, /
    ) -> None:
        """Waits for the transmission before, but not for this one."""
        self._board.operate(_WRITE_NS)
        self._check_open()
        if isinstance(data, list | tuple):
            levels = [bool(level) for level in data]
            ticks = [duration] * len(levels) if isinstance(duration, int) else duration
        elif isinstance(duration, list | tuple):
            ticks = duration
            levels = [bool(data) != bool(index & 1) for index in range(len(ticks))]
        else:
            raise TypeError(f"object '{type(duration).__name__}' isn't a tuple or list")
        if len(ticks) != len(levels):
            raise ValueError("duration and data must have same length")
        if not ticks:
            raise ValueError("No pulses")
        self._board.clock.advance(self._channel.remaining_ns())
        self._channel.send(zip(ticks, levels, strict=True))

    def wait_done(self, *, timeout: int = 0) -> bool:
        self._board.operate()
        self._check_open()
        remaining = self._channel.remaining_ns()
        if timeout:
            self._board.clock.advance(remaining if timeout < 0 else min(remaining, timeout * 1e6))
        return not self._channel.remaining_ns()

    def deinit(self) -> None:
        self._board.operate()
        if self._channel in self._board.rmt_channels:
            self._board.rmt_channels.remove(self._channel)
            self._channel.close()

    def _check_open(self) -> None:
        if self._channel not in self._board.rmt_channels:
            raise OSError("already deinitialized")
