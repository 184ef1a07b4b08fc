"""Effects and coloured words on the 64x32 HUB75 sign."""

from collections.abc import Iterator
from typing import Any

from stpsign_lab.bench._method import Figure
from stpsign_lab.bench._packing import build

_EFFECTS = ["plasma", "fire", "rainbow", "rain", "stars", "sparkle", "fireworks"]
_RAINBOW = {"text": "Mind the gap between the bus and the kerb", "colour": "rainbow"}
_ITEMS: dict[str, dict[str, Any]] = {
    "scrolling rainbow text": _RAINBOW,
    "the same over fire": _RAINBOW | {"background": {"effect": "fire"}},
}
_TARGETS_MS = dict.fromkeys(_EFFECTS, 4.0) | {"scrolling rainbow text": 3.5}
# An item's step is one of the show's own player, which draws and shows.
_SCRIPT = """
def stepper(name):
    from stpsign.effects import Effect
    effect = Effect(sign, name)
    def step():
        effect.step()
        sign.show(wait=False)
    return step

def player(item):
    from stpsign._scenes.stage import ShowState, Stage
    from stpsign.show._player import Faults, Player
    steps = Player(Faults(print), Stage(sign, "", ShowState()), {}).play_round([("", item)])
    for _ in range(10):
        next(steps)
    return lambda: next(steps)

def run(make, things):
    with sign.paused():  # the emulator is much faster without the refresh
        gc.collect()
        calls = [make(each) for each in things]
        time.sleep_ms(1700)  # the worst case: text from edge to edge
        for call in calls:
            call()
        gc.collect()
    for call in calls:
        measure_show(call)

run(stepper, %r)
run(player, %r)
sign.deinit()
"""


def figures() -> Iterator[Figure]:
    pico, _ = build("hub75")
    lines = pico.exec(_SCRIPT % (_EFFECTS, list(_ITEMS.values()))).splitlines()
    for name, line in zip([*_EFFECTS, *_ITEMS], lines, strict=True):
        microseconds, allocated = map(int, line.split())
        target = _TARGETS_MS.get(name)
        yield Figure(f"64x32, {name}: step with show()", microseconds / 1000, "ms", at_most=target)
        yield Figure("  allocated", allocated, "B", at_most=0)
