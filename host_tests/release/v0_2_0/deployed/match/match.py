"""Keeps the score and the match's time. Each side has a button from its GPIO to ground."""

import asyncio
import time

from machine import Pin

if False:  # for types only
    from signapp._program import App

SIDES = {"home": (20, "#ff3020"), "away": (21, "#2080ff")}
GOAL_SECONDS = 2


async def count_goals(app: "App", side: str, gpio: int, colour: str) -> None:
    button = Pin(gpio, Pin.IN, Pin.PULL_UP)
    app.values[side] = app.values.get(side, 0)
    while True:
        await asyncio.sleep(0.02)
        if not button.value():
            # From the value, so that `stpsign set home=2` can correct the score.
            app.values[side] = int(app.values[side]) + 1
            app.message({"text": "GOAL!", "colour": colour, "blink": True}, GOAL_SECONDS)
            await asyncio.sleep(GOAL_SECONDS)
            while not button.value():
                await asyncio.sleep(0.02)


async def keep_time(app: "App") -> None:
    start = time.ticks_ms()
    while True:
        minutes, seconds = divmod(time.ticks_diff(time.ticks_ms(), start) // 1000, 60)
        app.values.update({"minutes": minutes, "seconds": seconds})
        await asyncio.sleep(0.1)


async def main(app: "App") -> None:
    buttons = [count_goals(app, side, *SIDES[side]) for side in SIDES]
    await asyncio.gather(keep_time(app), *buttons)
