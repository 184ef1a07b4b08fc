"""Puts a folder's files on the active simulated board, as a deploy does on a real one."""

import json
import sys
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import UTC, datetime
from pathlib import Path
from types import ModuleType

from stpsign_host.convert.time_zones import zone_of
from stpsign_host.shim.active import current_board
from stpsign_host.shim.ds3231 import ADDRESS, Ds3231
from stpsign_host.shim.modules import machine

_YEARS = range(2024, 2100)


@dataclass(frozen=True)
class Start:
    """`at` is an ISO time, "unset", or None for the present. `faults` are the rig's."""

    at: str | None = None
    values: Mapping[str, object] = field(default_factory=dict)
    faults: Sequence[str] = ()
    shutter_s: float | None = None  # of a camera that watches in place of an eye


USUAL_START = Start()


@contextmanager
def installed(files: dict[str, bytes], start: Start) -> Iterator[str]:
    """Sets the clock, fits any DS3231, and gives the path that stands for sign/ on the flash."""
    settings = json.loads(files.get("settings.json", b"{}"))
    if "ds3231" in settings:
        board = current_board()
        board.i2c[settings["ds3231"]["sda"], ADDRESS] = Ds3231(lambda: board.scheduler.now)
    if now := _reading(start.at, settings.get("timezone")):
        machine.RTC().datetime((*now.timetuple()[:3], now.weekday(), *now.timetuple()[3:6], 0))
    modules = {
        name.removeprefix("lib/").partition("/")[0].partition(".")[0]
        for name in files
        if name.endswith(".py")
    }
    with tempfile.TemporaryDirectory() as flash, _own_imports(modules):
        for name, data in files.items():
            Path(flash, name).parent.mkdir(parents=True, exist_ok=True)
            Path(flash, name).write_bytes(data)
        yield flash


def _reading(at: str | None, rule: str | None) -> datetime | None:
    """What the board's clock is to hold: UTC if the sign has a time zone, else local time."""
    if at is None:
        return datetime.now(UTC if rule else None)
    if at.strip().lower() == "unset":
        return None
    try:
        moment = datetime.fromisoformat(at.strip().upper())
    except ValueError:
        moment = datetime.min
    if moment.year not in _YEARS:
        raise ValueError(
            f"the time is {at!r}: use one from {_YEARS[0]} to {_YEARS[-1]}, "
            "such as 2027-03-28T00:59:58Z, or unset"
        )
    if rule:
        return moment.replace(tzinfo=moment.tzinfo or zone_of(rule)).astimezone(UTC)
    return moment


@contextmanager
def _own_imports(names: set[str]) -> Iterator[None]:
    """A program's secrets.py or queue.py is not the PC's, nor a copy that a test has imported."""

    def take_out() -> dict[str, ModuleType]:
        loaded = [name for name in sys.modules if name.partition(".")[0] in names]
        return {name: sys.modules.pop(name) for name in loaded}

    path, hidden = sys.path[:], take_out()
    try:
        yield
    finally:
        take_out()
        sys.modules.update(hidden)
        sys.path[:] = path
