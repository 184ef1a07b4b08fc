"""The CPU time and heap that a Sign takes."""

from collections.abc import Iterator
from typing import Any

from stpsign_lab.bench._method import (
    CYCLES_A_MICROSECOND,
    WAVESHARE_PINS,
    Figure,
    boot,
    example,
    measure,
    wired,
)
from stpsign_lab.pico import Pico

# Each call starts with the engine idle, so that it is timed without the wait for a free frame.
_TIMED_SHOW = """
import gc, time
def measure_show(call):
    worst = allocated = 0
    for _ in range(3):
        sign._output.wait()
        before = gc.mem_alloc()
        start = time.ticks_us()
        call()
        worst = max(worst, time.ticks_diff(time.ticks_us(), start))
        allocated += gc.mem_alloc() - before
    print(worst, allocated)
"""


def build(
    name: str, assets: dict[str, bytes] | None = None, /, **changes: Any
) -> tuple[Pico, list[float]]:
    """A running sign; the bytes and milliseconds that importing and building it took."""
    config = example(name, **changes)
    pico = boot(wired(config), config, assets)
    pico.exec(_TIMED_SHOW)
    costs = pico.exec("""
        empty = heap()
        start = time.ticks_us()
        from stpsign import Sign
        sign = Sign.from_file()
        milliseconds = time.ticks_diff(time.ticks_us(), start) / 1000
        print(heap() - empty, milliseconds)
    """)
    pico.exec("sign.text('stpsign', 0, 0, 0xFFFF)\nsign.show(False)")
    return pico, [float(cost) for cost in costs.split()]


def measure_show(pico: Pico, call: str) -> tuple[int, int]:
    """The slowest of three calls in microseconds, and the bytes that all allocated."""
    microseconds, allocated = pico.exec(f"measure_show(lambda: {call})").split()
    return int(microseconds), int(allocated)


def _show(pico: Pico, name: str, call: str, channels: int, limit: float) -> list[Figure]:
    microseconds, allocated = measure_show(pico, call)
    cycles = microseconds * CYCLES_A_MICROSECOND / channels
    return [
        Figure(f"{name}: {call}", cycles, "cycles a channel", at_most=round(limit, 2)),
        Figure("  allocated", allocated, "B", at_most=0),
    ]


def grey() -> Iterator[Figure]:
    pico, (heap, _) = build("ticker")
    yield Figure("ticker: import and build", heap, "B of heap", at_most=52 * 1024)
    ticker = _show(pico, "ticker", "sign.show(wait=False)", 96 * 16, 30)
    yield from ticker
    pico.exec("""
        from stpsign._packer import thumb, viper
        packer = sign._packer
        arguments = packer._recipe, sign.buffer, sign._output._frames[0], packer._table
        sign.deinit()
    """)
    for kernel, name, limit in (("thumb", "pack", 20), ("viper", "pack_planes", 110)):
        microseconds, _ = measure(pico, f"lambda: {kernel}.{name}(*arguments)", 3)
        cycles = microseconds * CYCLES_A_MICROSECOND / (96 * 16)
        yield Figure(f"{kernel} kernel, depth 8", cycles, "cycles a channel", at_most=limit)

    pico, (heap, milliseconds) = build("wall")
    yield from _show(pico, "wall", "sign.show(wait=False)", 128 * 64, ticker[0].value)
    yield Figure("wall: import and build", milliseconds, "ms", at_most=1000)
    yield Figure("wall: import and build", heap, "B of heap", at_most=70 * 1024)


def colour() -> Iterator[Figure]:
    pico, _ = build("colour")
    pico.exec("frame = bytes(range(256)) * 6")
    for call in ("sign.show(wait=False)", "sign.show_rgb888(frame, wait=False)"):
        yield from _show(pico, "colour", call, 32 * 16 * 3, 35)


def hub75() -> Iterator[Figure]:
    for name, changes in (("64x32", {}), ("Waveshare", {"pins": WAVESHARE_PINS})):
        pico, (heap, _) = build("hub75", **changes)
        yield Figure(f"{name}: import and build", heap, "B of heap", at_most=80 * 1024)
        pico.exec("frame = bytes(range(256)) * 24")
        for call in ("sign.show(wait=False)", "sign.show_rgb888(frame, wait=False)"):
            yield from _show(pico, name, call, 64 * 32 * 3, 23)
