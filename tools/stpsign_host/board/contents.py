"""Every file that a board needs to run a sign, by its path there."""

import json
import sys
import zlib
from pathlib import Path

from stpsign_host import board_code, bundle
from stpsign_host.check import ram
from stpsign_host.check.ram_demand import demand_of
from stpsign_host.folder import SignFolder
from stpsign_host.folder.network import NETWORK_FILE, read_network
from stpsign_host.profiles import Profile
from stpsign_host.resources import FIRMWARE
from stpsign_host.review import review

SIGN = "sign"
RECORD = f"{SIGN}/deployed.json"
MESSAGE = f"{SIGN}/message.json"
NETWORK = f"{SIGN}/{NETWORK_FILE}"
LAUNCHERS = ("boot.py", "main.py")
BOOT_MODULE = board_code.BOOT_MODULE
MODULES = ("stpsign", "signapp", "signboot")
RECORD_FORMAT = 1


def load_checked(path: Path, text: str | None) -> SignFolder:
    """A folder that `stpsign check` finds no error in. Its warnings are printed."""
    folder = bundle.load_with_names(path, characters=text or "")
    report = review(folder, text)
    if report.errors:
        more = len(report.errors) - 1
        rest = f" (`stpsign check` lists {more} more)" if more else ""
        raise ValueError(report.errors[0] + rest)
    for warning in report.warnings:
        print("warning:", warning, file=sys.stderr)
    return folder


def sign_files(folder: SignFolder, text: str | None = None) -> dict[str, bytes]:
    """All but the library and the application, which a build may have frozen in."""
    network = read_network(folder.path, folder.profile)
    own = bundle.board_files(folder, text, network)
    files = {f"{SIGN}/{name}": data for name, data in own.items()}
    if network or demand_of(own).imports_microdot:  # a frozen build may lack it
        files |= board_code.microdot_file(folder.profile.mpy_arch)
    return files | {name: (FIRMWARE / name).read_bytes() for name in LAUNCHERS}


def code_files(
    profile: Profile, sign: dict[str, bytes] | None = None, is_compact: bool | None = None
) -> dict[str, bytes]:
    """All of the library, for the user's own code too, and the application.

    Given a sign's files, the parts of the application that it cannot use are left out, and the
    code is compact if it must be.
    """
    if sign is None:
        return board_code.installed(profile, None, bool(is_compact))
    demand = demand_of({path.removeprefix(f"{SIGN}/"): data for path, data in sign.items()})
    if is_compact is None:
        is_compact = ram.budget_for(demand, profile).is_compact
    return board_code.installed(profile, demand.parts, is_compact, demand.imports_microdot)


def fingerprint(size: int, checksum: int) -> str:
    return f"{size}-{checksum:08x}"


def fingerprint_of(data: bytes) -> str:
    return fingerprint(len(data), zlib.crc32(data))


def with_record(files: dict[str, bytes]) -> dict[str, bytes]:
    """Add the list by which a later deploy tells these files from the user's own."""
    listed = {path: fingerprint_of(data) for path, data in sorted(files.items())}
    record = json.dumps({"format": RECORD_FORMAT, "files": listed}, separators=(",", ":"))
    return files | {RECORD: record.encode()}


def read_record(data: bytes | None) -> dict[str, str] | None:
    """Fingerprints by path; None unless `data` is a record."""
    try:
        record = json.loads(data or b"")
        version, listed = int(record["format"]), dict(record["files"])
    except (ValueError, TypeError, KeyError):
        return None
    if version > RECORD_FORMAT:
        raise ValueError(f"the board's {RECORD} has format {version}: upgrade stpsign")
    return listed
