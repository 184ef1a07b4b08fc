"""Each board's record, as the host tools and the shim read it."""

from dataclasses import dataclass, field
from functools import cache

from stpsign._plan.host import BOARDS, DEFAULT_BOARD, board_record

__all__ = ["DEFAULT_BOARD", "Profile", "all_profiles", "load_profile"]


@dataclass(frozen=True)
class Profile:
    """`name` is the sign file's `board`. The library's `_plan/boards.py` explains the rest."""

    name: str
    title: str
    build: str
    mcu: str
    mpy_arch: str
    cpu_hz: int
    heap_bytes: int
    flash_kib: int
    pins: tuple[int, ...]
    adc_pins: tuple[int, ...]
    default_pins: dict[str, int | list[int]] = field(hash=False)
    hub75_pins: dict[str, int | list[int]] = field(hash=False, default_factory=dict)
    two_chain_pins: dict[str, int | list[int]] = field(hash=False, default_factory=dict)
    input_only_pins: tuple[int, ...] = ()
    strapping_pins: tuple[int, ...] = ()
    console_pins: tuple[int, ...] = ()
    psram_pins: tuple[int, ...] = ()
    psram_bytes: int = 0
    flash_varies: bool = False
    has_radio: bool = False

    @property
    def is_rp2(self) -> bool:
        return self.mcu.startswith("RP2")


@cache
def all_profiles() -> tuple[Profile, ...]:
    profiles = []
    for name in sorted(BOARDS):
        record = board_record(name)
        record |= {key: tuple(value) for key, value in record.items() if isinstance(value, list)}
        profiles.append(Profile(name, **record))
    return tuple(profiles)


def load_profile(board: str = DEFAULT_BOARD) -> Profile:
    """The profile with that name or title, in any letter case and with any punctuation."""
    for profile in all_profiles():
        if _letters(board) in (_letters(profile.name), _letters(profile.title)):
            return profile
    names = ", ".join(profile.name for profile in all_profiles())
    raise ValueError(f"board is {board!r}: use one of {names}")


def _letters(text: str) -> str:
    return "".join(filter(str.isalnum, text.lower()))
