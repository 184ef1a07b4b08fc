"""Whether a board's MicroPython can run what is compiled for a sign's profile."""

import sys
from collections.abc import Sequence

from stpsign._plan.host import mcu_of
from stpsign_host import mpy
from stpsign_host.board._ports import BoardError
from stpsign_host.profiles import Profile, all_profiles

_OLDEST = (1, 27)
# A .mpy header's architecture field, by number.
_ARCHITECTURES = (
    "none x86 x64 armv6 armv6m armv7m armv7em armv7emsp armv7emdp xtensa xtensawin rv32imc"
)


def check_version(owner: str, version: Sequence[int]) -> None:
    if tuple(version) < _OLDEST:
        raise BoardError(
            f"{owner} has MicroPython {dotted(version)}: install {dotted(_OLDEST)} or later, "
            "from the board's maker or from micropython.org/download"
        )


def check_board(profile: Profile, version: Sequence[int], machine: str, mpy_field: int) -> None:
    """The arguments are `version`, `_machine` and `_mpy` of the board's `sys.implementation`."""
    check_version("the board", version)
    mcu = mcu_of(machine, mpy_field)
    if mcu != profile.mcu:
        names = [f'"{other.name}"' for other in all_profiles() if other.mcu == mcu]
        fix = f"set its board to {' or '.join(names)}" if names else "stpsign cannot drive that"
        raise BoardError(f"sign.json is for the {profile.title}, but this is a {machine}: {fix}")
    arch = dict(enumerate(_ARCHITECTURES.split())).get(mpy_field >> 10 & 15, "unknown")
    if arch != profile.mpy_arch:
        raise BoardError(
            f"the board's MicroPython loads native code for {arch}, not {profile.mpy_arch}: "
            f"install the standard build for the {profile.title}"
        )
    header = mpy.compile_source("native.py", b"@micropython.native\ndef f(): pass", arch)
    ours, theirs = (header[1], header[2] & 3), (mpy_field & 255, mpy_field >> 8 & 3)
    if ours != theirs:
        raise BoardError(
            f"the board loads .mpy version {dotted(theirs)} and mpy-cross writes {dotted(ours)}: "
            f"pip install 'mpy-cross=={dotted(version[:2])}.*'"
        )


def warn_of_frozen_scripts(frozen_scripts: set[str], has_stpsign: bool) -> None:
    """Say what is lost with a build whose own boot.py or main.py hides the one on the flash."""
    if "main.py" in frozen_scripts and not has_stpsign:
        loss = "main.py. Unless that calls signboot.start(), the sign never starts"
    elif frozen_scripts == {"boot.py"}:
        loss = (
            "boot.py, so a boot.py on the flash never runs. The sign goes dark later, from main.py,"
            " and not at all when another tool resets the board into its raw REPL"
        )
    else:
        return
    fix = "A build from micropython.org/download has no such file."
    print(f"warning: this MicroPython has its own {loss}. {fix}", file=sys.stderr)


def dotted(version: Sequence[int]) -> str:
    return ".".join(map(str, version))
