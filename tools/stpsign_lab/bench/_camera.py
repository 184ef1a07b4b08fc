"""What `visual_hz` does to the gaps in the simulated LEDs' light, and what it costs."""

from collections.abc import Iterator
from typing import Any

from stpsign_lab.bench._method import Figure, boot, example, wired

_RAMP = """
from stpsign import Sign
sign = Sign.from_file()
for x in range(sign.width):
    grey = 255 * x // (sign.width - 1)
    sign.vline(x, 0, sign.height, sign.rgb(grey, grey, grey))
sign.show()
"""
_GAP_PERIODS = 1.2


def _steadiness(
    name: str, config: dict[str, Any], least_light: float | None = None
) -> Iterator[Figure]:
    panel = wired(config)
    pico = boot(panel, config)
    pico.exec(_RAMP)
    film, settled = panel.film(pico.now_ns), panel.passes + 2
    while panel.passes < settled:
        pico.run(0.5)
    assert panel.pass_ns
    light = panel.picture(pico.now_ns)
    gap_us = film.longest_gaps_ns(pico.now_ns)[light >= light.max() / 4].max() / 1000
    most_us = 1e6 * _GAP_PERIODS / config["visual_hz"] if "visual_hz" in config else None
    yield Figure(f"{name}: longest gap", gap_us, "µs", at_most=most_us)
    yield Figure("  light", 100 * light.max(), "%", at_least=least_light)
    yield Figure("  refresh", 1e9 / panel.pass_ns, "Hz", at_least=config["refresh_hz"])
    yield Figure("  timing violations", len(panel.violations), "", at_most=0)


def figures() -> Iterator[Figure]:
    ticker = example("ticker", depth=12, refresh_hz=100)
    hub75 = example("hub75", depth=11, refresh_hz=100)
    for name, config in ("ticker, depth 12", ticker), ("hub75, depth 11", hub75):
        yield from _steadiness(name, config)
        yield from _steadiness("the same with visual_hz 1920", config | {"visual_hz": 1920}, 75)
    fast = hub75 | {"chip": "ICN2037", "depth": 12, "visual_hz": 3840}
    yield from _steadiness("hub75, ICN2037, depth 12, at 3840", fast, 70)
