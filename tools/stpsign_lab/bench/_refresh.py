"""Refresh rate, light and grey levels, from the simulated LEDs."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from stpsign_host.sim import Panel
from stpsign_lab.bench._method import WAVESHARE_PINS, Figure, boot, example, measure, wired
from stpsign_lab.pico import Pico

_COUNTING_LOOP = """
def count():
    for _ in range(1000):
        pass
"""


def _refresh(
    name: str,
    config: dict[str, Any],
    drawing: str = "sign.fill(0xFFFF)",
    least_light: float | None = None,
) -> tuple[Pico, Panel, list[Figure]]:
    panel = wired(config)
    pico = boot(panel, config)
    pico.exec("from stpsign import Sign\nsign = Sign.from_file()")
    pico.exec(drawing + "\nsign.show()")
    settled = panel.passes + 2
    while panel.passes < settled:
        pico.run(0.5)
    assert panel.pass_ns
    light = 100 * panel.picture(pico.now_ns).max()
    return (
        pico,
        panel,
        [
            Figure(f"{name}: refresh", 1e9 / panel.pass_ns, "Hz", at_least=config["refresh_hz"]),
            Figure("  light", light, "%", at_least=least_light),
            Figure("  timing violations", len(panel.violations), "", at_most=0),
        ],
    )


def ticker() -> Iterator[Figure]:
    ramp = "sign.buffer[:] = bytes(range(256)) * 6"
    pico, panel, figures = _refresh("ticker, depth 8", example("ticker"), ramp, 90)
    yield from figures
    picture = panel.picture(pico.now_ns).ravel()
    error = np.abs(255 * picture / picture.max() - np.arange(picture.size) % 256).max()
    yield Figure("  worst of 256 levels", error, "LSB", at_most=0.5)

    pico.exec(_COUNTING_LOOP)
    beside_refresh, _ = measure(pico, "count", 2)
    pico.exec("sign.deinit()")
    alone, _ = measure(pico, "count", 2)
    yield Figure("  a counting loop beside it", beside_refresh, "µs", at_most=alone + 1)
    yield Figure("  the same loop alone", alone, "µs")


def deep_ticker() -> Iterator[Figure]:
    yield from _refresh("ticker, depth 12", example("ticker", depth=12, refresh_hz=135))[2]


def static() -> Iterator[Figure]:
    config = example("banner", depth=14, refresh_hz=280)
    yield from _refresh("256 channels static, depth 14", config)[2]


def night() -> Iterator[Figure]:
    config = example("ticker", gamma="cie")
    drawing = "sign.buffer[:] = bytes(range(256)) * 6\nsign.brightness = 0.01"
    pico, panel, (_, _, violations) = _refresh("", config, drawing)
    assert panel.pass_ns
    light = panel.picture(pico.now_ns).ravel()[:256]
    yield Figure("ticker at brightness 0.01: refresh", 1e9 / panel.pass_ns, "Hz", at_least=100)
    yield Figure("  grey levels", len(np.unique(light.round(7))), "", at_least=32)
    yield Figure("  the least value that lights", int(np.flatnonzero(light)[0]), "", at_most=64)
    yield Figure("  steps downwards", int((np.diff(light) < -1e-7).sum()), "", at_most=0)
    yield violations


def modules() -> Iterator[Figure]:
    one = example("hub75", refresh_hz=400)
    yield from _refresh("HUB75 64x32, unknown chip", one, least_light=88)[2]
    yield from _refresh("the same on Waveshare pins", one | {"pins": WAVESHARE_PINS})[2]
    large = one | {"module": "hub75-64x64", "height": 64, "chip": "ICN2037", "refresh_hz": 800}
    del large["pins"]
    yield from _refresh("HUB75 64x64, ICN2037", large)[2]
    yield from _refresh("p10", example("p10", refresh_hz=400))[2]


def others() -> Iterator[Figure]:
    for name in ("wall", "colour", "plasma"):
        yield from _refresh(name, example(name))[2]
