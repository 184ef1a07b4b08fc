"""Drawing and scrolling text on the ticker, and playing shows on it."""

import json
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from time import process_time
from typing import Any

from stpsign_host.folder import load_folder
from stpsign_host.preview import frames_per_second, play
from stpsign_host.render import Picture, save_gif
from stpsign_host.resources import BOARDS
from stpsign_lab.bench._method import Figure, measure
from stpsign_lab.bench._packing import build, measure_show
from stpsign_lab.pico import Pico, library_files

_NEWS = "Mind the gap between the bus and the kerb"
_TWO_MODULES = {"board": "pico", "module": "hub75-64x32", "width": 128, "height": 32, "depth": 8}
_GIF_SECONDS, _GIF_FRAME_MS = 6, 40
_ZONES = [
    {"box": [0, 0, 30, 16], "items": [{"template": "{bus}"}]},
    {"box": [32, 0, 64, 8], "items": [{"template": "Line 7 to the sea leaves in {bus} min"}]},
    {"box": [32, 8, 64, 8], "items": [{"text": _NEWS}]},
]
# A step is timed from asyncio's waking to its next sleep. A collection is ruled out, so that the
# heap's growth is what was allocated.
_TIMED_STEPS = """
class Watch:
    map, woke, worst = {}, 0, 0
    def wait_io_event(self, milliseconds):
        if milliseconds:
            busy = time.ticks_diff(time.ticks_us(), self.woke)
            self.worst = max(self.worst, busy)
            time.sleep_ms(milliseconds)
            self.woke = time.ticks_us()

def rows(left, right):
    return b"".join([bytes(sign.buffer[y * 96 + left : y * 96 + right]) for y in (3, 7, 11)])

async def main():
    with sign.paused():  # the emulator is much faster without the refresh
        from stpsign.show import Show
        show = Show({"items": [{"zones": %r}]})
        asyncio.create_task(show.play(sign))
        while not any(rows(32, 96)):
            await asyncio.sleep_ms(20)
        time.sleep_ms(1600)  # the worst case: text from edge to edge
        await asyncio.sleep_ms(60)
        watch = asyncio.core._io_queue = Watch()
        watch.woke = watch.worst = 0
    before = heap()
    gc.disable()
    await asyncio.sleep_ms(40)
    watch.worst = 0
    await asyncio.sleep_ms(150)
    worst, allocated, latency = watch.worst, gc.mem_alloc() - before, 0
    gc.enable()
    # The later changes come just after a look at the values, and so wait the longest.
    for value in (4, 12, 5):
        old, start = rows(0, 30), time.ticks_ms()
        show.values["bus"] = value
        while rows(0, 30) == old:
            await asyncio.sleep_ms(2)
        sign._output.wait()
        latency = max(latency, time.ticks_diff(time.ticks_ms(), start))
    print(worst, allocated, latency)

import asyncio
asyncio.run(main())
"""
# On a plain canvas, as a refresh engine would only slow the emulator.
_HEAP_IN_PLAY = """
import asyncio, framebuf, gc, machine
class Canvas(framebuf.FrameBuffer):
    width, height, format, digits, rgb, shown = 96, 16, framebuf.GS8, 0, None, 0
    buffer = memoryview(bytearray(96 * 16))
    def show(self, wait):
        self.shown += 1
async def main(canvas, item):
    gc.collect()
    before = gc.mem_alloc()
    from stpsign.show import Show
    asyncio.create_task(Show({"items": [item]}).play(canvas))
    while canvas.shown < 2:
        await asyncio.sleep_ms(20)
    await asyncio.sleep_ms(60)
    gc.collect()
    print(gc.mem_alloc() - before)
machine.RTC().datetime((2027, 1, 1, 4, 12, 0, 0, 0))
asyncio.run(main(Canvas(Canvas.buffer, 96, 16, Canvas.format), %r))
"""
_FEATURES: dict[str, dict[str, Any]] = {
    "a clock": {"clock": True},
    "a template that scrolls": {"template": "{bus}" + _NEWS},
    "spans that blink": {"text": [{"text": "Sale", "blink": True}, _NEWS]},
    "a when": {"text": _NEWS, "when": {"days": "mon-sun"}},
    "a countdown": {"countdown": "2028-01-01"},
    "two zones": {"zones": [{"box": [0, y, 96, 8], "items": [{"text": _NEWS}]} for y in (0, 8)]},
}


def preview() -> Iterator[Figure]:
    for name, least in ("ticker", 30), ("hub75", 25), ("wall", 25):
        folder = load_folder(BOARDS / name)
        scrolling = {"items": [{"text": _NEWS, "mode": "scroll"}]}
        rate = frames_per_second(replace(folder, show=scrolling), seconds=8)
        yield Figure(f"stpsign sim, {name} scrolling", rate, "frames a second", at_least=least)
    for name, keys in ("", {}), (", visual_hz 960", {"visual_hz": 960}):
        seconds = _gif_cpu_seconds(_TWO_MODULES | keys)
        label = f"stpsign sim, {_GIF_SECONDS} s of 128x32 to a GIF{name}"
        yield Figure(label, seconds, "s of CPU", at_most=_GIF_SECONDS)


def _gif_cpu_seconds(config: dict[str, Any]) -> float:
    with TemporaryDirectory() as temporary:
        sign = Path(temporary, "sign")
        sign.mkdir()
        show = {"items": [{"text": _NEWS, "font": "sans", "mode": "scroll"}]}
        (sign / "sign.json").write_text(json.dumps(config))
        (sign / "show.json").write_text(json.dumps(show))
        began = process_time()
        pictures: list[Picture] = []
        playback = play(load_folder(sign), pictures.append, _GIF_FRAME_MS, _GIF_SECONDS)
        save_gif(Path(temporary, "sign.gif"), pictures, _GIF_FRAME_MS)
        if playback.problems:
            raise RuntimeError("; ".join(playback.problems))
        return process_time() - began


def figures() -> Iterator[Figure]:
    pico, _ = build("ticker")
    pico.exec("from stpsign.text import Font, Scroller\nfont = Font()")
    microseconds, _ = measure(pico, "lambda: font.draw(sign, 'Next train 12:05', 0, 4)", 3)
    yield Figure("16 characters drawn", microseconds / 1000, "ms", at_most=0.7)
    for length in (40, 2000):
        pico.exec(f"""
            text = ("Next train 12:05 to the sea, " * 70)[:{length}]
            scroller = Scroller(sign, text, Font(scale=2), speed=1)
            def step():
                scroller.step()
                sign.show(wait=False)
            scroller._x = 0  # the worst case: text from edge to edge
            step()
        """)
        microseconds, allocated = measure_show(pico, "step()")
        name = f"scroll step with show(), {length} characters"
        yield Figure(name, microseconds / 1000, "ms", at_most=2)
        yield Figure("  allocated", allocated, "B", at_most=0)
    yield from _zones(pico)


def _zones(pico: Pico) -> Iterator[Figure]:
    pico.exec("del scroller, font, text\nsign.fill(0)")
    microseconds, allocated, latency = map(int, pico.exec(_TIMED_STEPS % _ZONES).split())
    yield Figure(
        "three zones, two scrolling: step with show()", microseconds / 1000, "ms", at_most=3
    )
    yield Figure("  allocated", allocated, "B", at_most=0)
    yield Figure("  from a new value to the LEDs", latency, "ms", at_most=100)


def heap_of_features() -> Iterator[Figure]:
    files = library_files()

    def heap(item: dict[str, Any]) -> int:
        return int(Pico(files=files).exec(_HEAP_IN_PLAY % item))

    plain = heap({"text": _NEWS})
    yield Figure("a show of scrolling text", plain, "B of heap")
    for name, item in _FEATURES.items():
        yield Figure(f"  more for {name}", heap(item) - plain, "B of heap")
