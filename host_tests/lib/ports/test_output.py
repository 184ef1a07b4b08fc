"""Interruptions, exhausted resources and long runs."""

import contextlib
import gc
import sys
import time
import traceback
import tracemalloc
from unittest import mock

import numpy as np
import pytest
import rp2

from rigs import example, lit_pixels, pins_of, seen, small
from stpsign import STP16DP05, Chain, Pins, Sign, _packer
from stpsign_host.resources import LIBRARY
from stpsign_host.rig import Rig

TINY = {"width": 4, "height": 2, "depth": 2, "refresh_hz": 900}
STATIC = {"width": 4, "height": 2, "scan": 1, "depth": 1}
SIGNS = {
    "static pio": small(**STATIC),
    "static spi": small(**STATIC, transport="spi"),
    "static gpio": small(**STATIC, transport="gpio"),
    "static esp32": small("esp32", **STATIC),
    "pio engine": small(**TINY),
    "timer engine": small("esp32", **TINY),
}
every_sign = pytest.mark.parametrize("config", SIGNS.values(), ids=SIGNS)
SLOW = pytest.mark.slow
OLD, NEW = (0, 0), (3, 1)
CLOCKS_OF_A_MODE_CHANGE = 5


def every_sign_but_slow_on(*slow):
    cases = [pytest.param(SIGNS[name], id=name, marks=[SLOW] * (name in slow)) for name in SIGNS]
    return pytest.mark.parametrize("config", cases)


def show_pixel(sign, pixel):
    sign.fill(0)
    sign.pixel(*pixel, 255)
    sign.show()


def dimmed_sign(config):
    sign = Sign.from_config(config)
    sign.brightness = 0.5
    show_pixel(sign, OLD)
    return sign


def operations_by_call_stack(rig, call, subject):
    """The numbers, from 1, of the operations in `call(subject)`: a list for each stack."""
    found, first, operate = {}, rig.board.operations, rig.board.operate

    def note(*ns):
        operate(*ns)
        lines = ((frame.f_code.co_filename, line) for frame, line in traceback.walk_stack(None))
        stack = tuple(line for line in lines if line[0].startswith(str(LIBRARY)))
        found.setdefault(stack, []).append(rig.board.operations - first)

    with mock.patch.object(rig.board, "operate", note):
        result = call(subject)
    if isinstance(result, Sign):
        result.deinit()
    return list(found.values())


@pytest.fixture(params=["each line", pytest.param("each turn of each loop", marks=SLOW)])
def interruptions(request):
    """Interrupts `call(prepare())` at one operation after another, and yields its subject."""

    def interruptions(rig, prepare, call):
        for _ in range(2):  # a first detection takes longer
            loops = operations_by_call_stack(rig, call, prepare())
        if request.param == "each line":
            loops = [turns[:CLOCKS_OF_A_MODE_CHANGE] + turns[-1:] for turns in loops]
        operations, reached = sorted(set().union(*loops)), 0
        for count, operation in enumerate(operations):
            subject = prepare()
            due = rig.board.operations + operation
            rig.board.fail_at(operation, (KeyboardInterrupt, MemoryError)[count % 2]("injected"))
            with contextlib.suppress(KeyboardInterrupt, MemoryError):
                call(subject)
            rig.board.fail_at(0, None)
            reached += rig.board.operations >= due
            yield subject
        assert reached > len(operations) / 2  # a wait may take fewer turns another time

    return interruptions


@every_sign
def test_an_interrupted_start_up_is_dark_and_holds_nothing(sign_rig, config, interruptions):
    rig = sign_rig(config)
    idle = rig.board.resources()
    for _ in interruptions(rig, lambda: config, Sign.from_config):
        assert not rig.panel.lit
        assert rig.board.resources() == idle
        with dimmed_sign(config):
            assert lit_pixels(rig) == [OLD]


@every_sign
def test_an_interrupted_show_is_dark_or_whole_and_the_next_works(sign_rig, config, interruptions):
    rig = sign_rig(config)
    sign = dimmed_sign(config)
    # A scanned sign changes in one step: waiting for it is all that can be interrupted.
    allowed = [[], [OLD]] + [[NEW]] * (config["scan"] > 1)
    for _ in interruptions(rig, lambda: show_pixel(sign, OLD), lambda _: show_pixel(sign, NEW)):
        assert lit_pixels(rig) in allowed
        show_pixel(sign, (1, 1))
        assert lit_pixels(rig) == [(1, 1)]


@every_sign_but_slow_on("static spi", "static gpio", "static esp32", "pio engine")
def test_an_interrupted_detect_ends_in_normal_mode(sign_rig, config, interruptions):
    rig = sign_rig(config)
    sign = dimmed_sign(config)
    rig.panel.inject_pixel((2, 1))
    light, held = seen(rig), rig.board.resources()
    for count, _ in enumerate(interruptions(rig, lambda: sign, Sign.detect)):
        assert rig.panel.modes == ["normal"]
        assert lit_pixels(rig) in ([], [OLD])
        if count % 16:
            sign.show()
        else:
            assert sign.detect().faults == [(2, 1)]
    np.testing.assert_allclose(seen(rig), light, atol=0.01)
    assert rig.board.resources() == held


@every_sign
def test_an_interrupted_deinit_can_be_repeated(sign_rig, config, interruptions):
    rig = sign_rig(config)
    idle = rig.board.resources()
    for sign in interruptions(rig, lambda: dimmed_sign(config), Sign.deinit):
        assert lit_pixels(rig) in ([], [OLD])
        sign.deinit()
        assert rig.board.resources() == idle
        assert not rig.panel.lit


@pytest.mark.parametrize("free_channels", [0, 3])
def test_busy_dma_releases_what_was_taken(sign_rig, free_channels):
    rig = sign_rig(small())
    channels = [rp2.DMA() for _ in range(12 - free_channels)]
    held = rig.board.resources()
    with pytest.raises(OSError, match="four free DMA channels"):
        Sign.from_config(rig.config)
    assert rig.board.resources() == held
    for channel in channels:
        channel.close()
    dimmed_sign(rig.config)
    assert lit_pixels(rig) == [OLD]


@pytest.mark.parametrize("words_taken", [15, 30])
def test_full_pio_memory_releases_what_was_taken(sign_rig, words_taken):
    rig = sign_rig(small())

    @rp2.asm_pio()
    def filler():
        left = words_taken
        while left:
            nop()  # noqa: F821
            left -= 1

    for block in (0, 1):
        rp2.PIO(block).add_program(filler)
    held = rig.board.resources()
    with pytest.raises(OSError, match="no PIO has two free state machines and room"):
        Sign.from_config(rig.config)
    assert rig.board.resources() == held


def test_a_memory_error_in_the_buffers_holds_nothing(sign_rig, monkeypatch):
    def exhausted(*_):
        raise MemoryError

    rig = sign_rig(small())
    idle = rig.board.resources()
    monkeypatch.setattr(_packer.Packer, "__init__", exhausted)
    with pytest.raises(MemoryError, match="the sign needs"):
        Sign.from_config(rig.config)
    assert rig.board.resources() == idle


def library_heap():
    gc.collect(2)
    ours = tracemalloc.take_snapshot().filter_traces([tracemalloc.Filter(True, "*/stpsign/*")])
    return sum(trace.size for trace in ours.traces)


@pytest.mark.parametrize("name", ["static pio", "pio engine", "static esp32", "timer engine"])
@pytest.mark.parametrize("count", [20, pytest.param(200, marks=SLOW)])
def test_signs_made_and_dropped_leak_nothing(sign_rig, name, count):
    rig = sign_rig(SIGNS[name])
    dimmed_sign(rig.config)
    held = rig.board.resources()
    for _ in range(count - 10):
        dimmed_sign(rig.config)
    tracemalloc.start()
    try:
        heaps = []
        for _ in range(2):
            for _ in range(5):
                dimmed_sign(rig.config)
            heaps.append(library_heap())
    finally:
        tracemalloc.stop()
    assert 0 < heaps[1] < 1.2 * heaps[0]
    assert rig.board.resources() == held
    assert lit_pixels(rig) == [OLD]


def test_a_dropped_sign_keeps_refreshing_through_a_collection(sign_rig):
    rig = sign_rig(example("ticker"))
    dimmed_sign(rig.config)
    light = seen(rig)
    gc.collect(2)
    np.testing.assert_allclose(seen(rig), light)


def test_a_chain_and_a_sign_take_over_from_each_other():
    with Rig(small(**STATIC)) as rig:
        idle = rig.board.resources()
        for _ in range(10):
            Sign.from_config(small())
            chain = Chain(STP16DP05, 1, Pins(**pins_of("pico")))
        chain.deinit()
        assert rig.board.resources() == idle


@pytest.mark.parametrize(
    "config, frames",
    [
        (SIGNS["static spi"], 8_000),
        (SIGNS["pio engine"], 200),
        (SIGNS["timer engine"], 200),
        pytest.param(SIGNS["static spi"], 100_000, marks=SLOW),
        pytest.param(small(**STATIC) | {"depth": 2, "refresh_hz": 9000}, 100_000, marks=SLOW),
    ],
    ids=["static", "pio engine", "timer engine", "static, long", "pio engine, long"],
)
def test_frames_across_a_ticks_wrap_grow_no_heap_and_never_stall(sign_rig, config, frames):
    rig = sign_rig(config, time_lapse=False)
    rig.board.ticks_start_ms = 2**30 - 40
    sign = Sign.from_config(config)
    before = time.ticks_ms()
    longest_ns = 0
    for frame in range(frames):
        if frame == 100:
            gc.collect(2)
            blocks = sys.getallocatedblocks()
        started = rig.now_ns
        sign.buffer[0] = frame & 255
        sign.show(wait=False)
        longest_ns = max(longest_ns, rig.now_ns - started)
    gc.collect(2)
    assert sys.getallocatedblocks() - blocks < 1000
    assert time.ticks_ms() < before
    assert longest_ns < 2e6
    show_pixel(sign, NEW)
    assert lit_pixels(rig) == [NEW]
