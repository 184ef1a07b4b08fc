"""Chooses what plays next, of the show and the messages that it is given."""

import asyncio

if False:  # for types only
    from collections.abc import Callable, Iterator

    from stpsign import Sign
    from stpsign._app_api import Entry
    from stpsign.show import Show

_FONT_HEIGHT = 7
_CHASE_MS = 100
_HELD_POLL_MS = 50


class Playlist:
    """The show's items and then the messages, round after round; or urgent messages alone."""

    def __init__(
        self,
        sign: "Sign",
        show: "Show",
        is_greeting: bool,
        on_error: "Callable[[ValueError], object]",
        between_items: "Callable[[], None]",
    ) -> None:
        self._sign, self._show, self._is_greeting = sign, show, is_greeting
        self._on_error, self._between_items = on_error, between_items
        self._messages: "list[Entry]" = []
        self._is_urgent = self._is_held = False
        self._task: "asyncio.Task[None] | None" = None
        self._message_playing: "Entry | None" = None
        self._places = [0, 0]  # of the next ordinary item, and the next urgent one

    async def run(self) -> None:
        while True:
            while self._is_held:
                await asyncio.sleep_ms(_HELD_POLL_MS)
            if self._is_greeting and not self._messages and _is_too_low(self._sign):
                playing = _chase(self._sign, self._between_items)
            else:
                playing = self._show.play(self._sign, self._on_error, _running_order=self._round)
            self._task = asyncio.create_task(playing)
            try:
                await self._task
            except asyncio.CancelledError:
                if self._task:
                    raise

    def set_show(self, show: "Show") -> None:
        """It plays from its first item. An urgent message that is up starts again."""
        self._show, self._is_greeting, self._places[False] = show, False, 0
        self._stop_playing()

    def set_messages(self, entries: "list[Entry]", is_urgent: bool) -> None:
        old, playing = self._messages, self._message_playing
        was_urgent, self._messages, self._is_urgent = self._is_urgent, entries, is_urgent
        added = [entry for entry in entries if entry not in old]
        if is_urgent and added:
            self._places[True] = entries.index(added[-1])
        elif playing and playing not in entries and is_urgent == was_urgent:
            self._places[is_urgent] -= 1  # what has taken its place is next
        elif is_urgent == was_urgent and not (self._is_greeting and added and not old):
            return
        self._message_playing = None
        if self._is_greeting and _is_too_low(self._sign):
            self._stop_playing()  # `run` chooses between the show and the chase
        else:
            self._show.next_item()

    def hold(self, is_held: bool) -> None:
        self._is_held = is_held
        if is_held:
            self._stop_playing()

    def _stop_playing(self) -> None:
        task, self._task, self._message_playing = self._task, None, None
        if task:
            task.cancel()

    def _round(self, items: "list[Entry]") -> "Iterator[Entry]":
        """Starts after the item that was interrupted, so that the last ones get their turn."""
        played = 0
        while True:
            is_replaced = self._is_urgent or (self._is_greeting and self._messages)
            count = 0 if is_replaced else len(items)
            if played >= count + len(self._messages):
                return
            self._between_items()
            place = self._places[self._is_urgent]
            if place >= count + len(self._messages):
                place = 0
            self._places[self._is_urgent], played = place + 1, played + 1
            self._message_playing = self._messages[place - count] if place >= count else None
            yield self._message_playing or items[place]


def _is_too_low(sign: "Sign") -> bool:
    return not sign.digits and sign.height < _FONT_HEIGHT


async def _chase(sign: "Sign", between_sweeps: "Callable[[], None]") -> None:
    """For a sign that is too low for text."""
    while True:
        between_sweeps()
        for x in range(sign.width):
            sign.fill(0)
            sign.vline(x, 0, sign.height, sign.rgb(255, 255, 255))
            sign.show(wait=False)
            await asyncio.sleep_ms(_CHASE_MS)
