"""Frames from a file, and the steps of a transition, on a 64x32 HUB75 sign."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from PIL import Image

from stpsign_host.convert import Target, convert_image
from stpsign_lab.bench._method import Figure
from stpsign_lab.bench._packing import build, measure_show

_WIDTH, _HEIGHT, _FRAMES = 64, 32, 12
_TARGET = Target(_WIDTH, _HEIGHT, "colour")


def _plasma(path: Path, scale: int) -> Path:
    """A GIF of 256 colours, in which every pixel changes from each frame to the next."""
    y, x = np.mgrid[: _HEIGHT * scale, : _WIDTH * scale] / scale
    field = (np.sin(x / 9) + np.sin(y / 5) + np.sin((x + y) / 11)) * 40
    palette = np.sin(np.arange(256)[:, None] * np.pi / 128 + [0, 2, 4]) * 127 + 128
    frames = []
    for number in range(_FRAMES):
        numbers = (field + number * 256 / _FRAMES) % 256
        frames.append(Image.fromarray(numbers.astype(np.uint8)))
        frames[-1].putpalette(palette.astype(np.uint8).tobytes())
    frames[0].save(path, save_all=True, append_images=frames[1:], duration=40)
    return path


def figures() -> Iterator[Figure]:
    with tempfile.TemporaryDirectory() as folder:
        gif = _plasma(Path(folder, "a.gif"), 1)
        files = {"gif.sti": convert_image(gif, _TARGET)}
        ratio = len(files["gif.sti"]) / gif.stat().st_size
        # Scaling blends colours, so this one has too many for a palette.
        files["scaled.sti"] = convert_image(_plasma(gif, 2), _TARGET)
    yield Figure("64x32 GIF: size of its .sti", ratio, "times the GIF's", at_most=1.5)

    pico, _ = build("hub75", files)
    pico.exec("""
        with sign.paused():  # the emulator is much faster without the refresh
            from stpsign._scenes import transitions
            from stpsign.image import Image
            gif, scaled = Image("gif.sti"), Image("scaled.sti")
            gif.draw(sign)
            old = bytes(sign.buffer)
            gif.draw(sign)
            new = bytes(sign.buffer)
            gc.collect()
    """)
    show = "sign.show(False)"
    for name, calls, limit in (
        ("  a frame: draw() and show()", f"gif.draw(sign), {show}", 3.5),
        ("  at full depth, as in a show", "gif.draw(sign), sign.show_rgb888(gif.rgb888, 0)", 3.5),
        ("  with too many colours for a palette", f"scaled.draw(sign), {show}", None),
        ("a step of a fade, with show()", f"transitions._fade(sign, old, new, 99), {show}", 2.5),
        ("  of a slide", f"transitions._move(sign, 'slide', old, new, 99), {show}", None),
    ):
        yield Figure(name, measure_show(pico, f"({calls})")[0] / 1000, "ms", at_most=limit)
