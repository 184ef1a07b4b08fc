"""The writing in a checked item, such as its text or spans, its pattern, `after` and `missing`."""

from typing import Any, NamedTuple

from stpsign_host.convert.kinds import writer_of
from stpsign_host.convert.scripts import Splitter

Settings = dict[str, Any]
Names = list[str] | None  # of the days or the months, unless they are the English ones


class Writing(NamedTuple):
    key: str
    parts: list[str]  # one for each span
    split: Splitter | None  # finds the fields that the board fills in


def writing_in(settings: Settings) -> list[Writing]:
    found = []
    for key, split in writer_of(settings).written_keys(settings).items():
        if key in settings:
            spans = settings.get("spans") if key == settings["kind"] else None
            parts = [span.text for span in spans] if spans else [settings[key]]
            found.append(Writing(key, parts, split))
    return found


def field_texts(field: str, settings: Settings) -> list[str]:
    """What one of the item's fields is likely to show."""
    return writer_of(settings).field_texts(field, settings)


def longest_texts(
    settings: Settings, days: Names = None, months: Names = None, now: tuple[int, ...] | None = None
) -> list[str]:
    return sorted(set(writer_of(settings).longest_texts(settings, days, months, now)))


def changing_texts(
    settings: Settings, days: Names = None, months: Names = None, now: tuple[int, ...] | None = None
) -> list[str]:
    """The longest that its fields make of it; `after` is plain text, and so left out."""
    running = {key: value for key, value in settings.items() if key != "after"}
    return longest_texts(running, days, months, now)
