"""`stpsign demo`: the real driver scrolls a message on simulated chips, then finds two faults."""

import argparse
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from collections.abc import Iterator

    from stpsign import Sign
    from stpsign_host.cli._screen import Screen
    from stpsign_host.render import Picture
    from stpsign_host.rig import Rig

HELP = "scroll a message on a simulated sign, break two LEDs and find them"

# Narrow enough for any terminal.
_CONFIG = {
    "board": "pico",
    "chip": "STP16DP05",
    "width": 64,
    "height": 16,
    "scan": 8,
    "depth": 8,
    "refresh_hz": 400,
    "pins": {"sdi": 3, "clk": 2, "le": 4, "oe": 5, "sdo": 0, "rows": [8, 9, 10]},
}
_MESSAGE = "Hello from stpsign!"
_SPEED = 60
_FAULTS = {(12, 4): "open", (45, 11): "short_to_supply"}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """The demo has no options."""


def run(args: argparse.Namespace) -> int:
    from stpsign_host.cli._screen import Screen
    from stpsign_host.preview import timing_problems
    from stpsign_host.rig import Rig

    screen = Screen()
    with Rig(_CONFIG) as rig:
        from stpsign import Sign

        with Sign.from_config(_CONFIG) as sign:
            print(f"{sign!r}\nThe picture is the light from the simulated chips' outputs.\n")
            _scroll(sign, rig, screen)
            found_both = _find_faults(sign, rig, screen)
        problems = timing_problems(rig)
    print("\n" + ("\n".join(problems) or "Every edge met the datasheet's timing."))
    print('Next: stpsign sim ticker --text "Your message"')
    return 0 if found_both and not problems else 1


def _scroll(sign: "Sign", rig: "Rig", screen: "Screen") -> None:
    from stpsign.text import Font, Scroller
    from stpsign_host.preview import LIVE_FRAME_MS, Eye

    eye, scroller = Eye(rig), Scroller(sign, _MESSAGE, Font(scale=2), _SPEED)

    def pictures(frame_ms: int) -> "Iterator[Picture]":
        while scroller.step():
            sign.show(wait=False)
            rig.board.scheduler.sleep(frame_ms * 1_000_000, may_skip=True)
            yield eye.look()

    if not screen.is_terminal:
        # With nowhere to animate, print the message a screenful at a time.
        for picture in pictures(1000 * sign.width // _SPEED):
            if picture.any():
                screen.print(picture)
        return
    with screen.animation():
        for picture in pictures(LIVE_FRAME_MS):
            screen.frame(picture, LIVE_FRAME_MS)
            if screen.interrupted:
                raise KeyboardInterrupt


def _find_faults(sign: "Sign", rig: "Rig", screen: "Screen") -> bool:
    from stpsign_host.preview import Eye

    healthy = sign.detect()
    print(f"\nsign.detect(): {healthy!r}\n")
    for pixel, kind in _FAULTS.items():
        print(f"Breaking the LED at {pixel}: {kind.replace('_', ' ')}")
        rig.panel.inject_pixel(pixel, kind)
    sign.fill(255)
    sign.show()
    rig.settle()
    screen.print(Eye(rig).look())
    report = sign.detect()
    print(f"\nsign.detect(): {report!r}")
    return bool(healthy.ok and report.confirmed and report.faults == sorted(_FAULTS))
