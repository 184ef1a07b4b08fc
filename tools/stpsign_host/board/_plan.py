"""What a deploy must change on a board, and which of its files are the user's own."""

import re
from dataclasses import dataclass, field
from pathlib import PurePosixPath

from stpsign_host.board._connection import Board
from stpsign_host.board.contents import (
    BOOT_MODULE,
    LAUNCHERS,
    MESSAGE,
    MODULES,
    NETWORK,
    RECORD,
    SIGN,
    fingerprint,
    fingerprint_of,
    read_record,
    with_record,
)

FOLDER = -1

_PLAYED = {f"{SIGN}/show.json", f"{SIGN}/settings.json", NETWORK}
_REWRITTEN = {RECORD, MESSAGE, f"{SIGN}/dark.txt"}
_KEPT_BY_FIRMWARE = {f"{SIGN}/log.txt", f"{SIGN}/watchdog.txt"}
# Nothing is lost with an empty file, or with the comments that an ESP32 puts in its first boot.py.
_WORTHLESS = {fingerprint_of(b""), fingerprint(139, 0x523E6A0F)}
_BATCH = 16


@dataclass
class Plan:
    install: dict[str, bytes] = field(default_factory=dict)
    remove: list[str] = field(default_factory=list)
    in_the_way: list[str] = field(default_factory=list)
    kept: list[str] = field(default_factory=list)
    dead_folders: list[str] = field(default_factory=list)  # innermost first


def survey(board: Board) -> dict[str, int]:
    """The size, or FOLDER, of what is at the top, in lib and in stpsign's own folders."""
    ours = re.compile(rf"lib|{SIGN}(/.*)?|lib/({'|'.join(MODULES)})(/.*)?")
    sizes: dict[str, int] = {}
    folders = [""]
    for folder in folders:
        for name, size in board.call("entries", folder).items():
            path = f"{folder}/{name}".lstrip("/")
            sizes[path] = size
            if size == FOLDER and ours.fullmatch(path):
                folders.append(path)
    return sizes


def fingerprints(board: Board, sizes: dict[str, int], paths: list[str]) -> dict[str, str]:
    found = {}
    for start in range(0, len(paths), _BATCH):
        batch = paths[start : start + _BATCH]
        for path, checksum in zip(batch, board.call("checksums", batch), strict=True):
            found[path] = fingerprint(sizes[path], checksum)
    return found


def make_plan(board: Board, sizes: dict[str, int], files: dict[str, bytes], verify: bool) -> Plan:
    plan = Plan()
    record_file = board.read(RECORD)
    record = read_record(record_file)
    recorded = record or {}
    concerned = sorted(sizes.keys() & {*files, *recorded, *_PLAYED, *_REWRITTEN})

    # Nobody edits code or assets in place, so those that would stay are judged by their size.
    actual = {RECORD: fingerprint_of(record_file or b"")} | {
        path: recorded[path]
        for path in concerned
        if not verify
        and path.endswith((".mpy", ".bin", ".stf", ".sti"))
        and path in files
        and recorded.get(path) == fingerprint_of(files[path])
        and sizes[path] == len(files[path])
    }
    unread = [path for path in concerned if path not in actual and sizes[path] != FOLDER]
    actual |= fingerprints(board, sizes, unread)

    def is_ours(path: str) -> bool:
        found = actual.get(path, "")
        is_rewritten = record is not None and path in _REWRITTEN
        return is_rewritten or found in _WORTHLESS or found == recorded.get(path)

    def is_current(path: str) -> bool:
        return path in sizes and actual.get(path) == fingerprint_of(files[path])

    for path in LAUNCHERS:
        is_users = path in sizes and not is_ours(path) and not is_current(path)
        if is_users and board.imports_signboot(path):
            plan.kept.append(path)
    files = with_record({path: data for path, data in files.items() if path not in plan.kept})
    plan.install = {path: data for path, data in files.items() if not is_current(path)}

    for path in concerned:
        if path in plan.kept or (path in files and path not in plan.install):
            continue
        if not is_ours(path):
            if path in files or path in _PLAYED | _REWRITTEN:
                plan.in_the_way.append(path)
        elif path not in files:
            plan.remove.append(path)
    if record is None:
        plan.in_the_way += sorted(_KEPT_BY_FIRMWARE & sizes.keys())
    plan.in_the_way += sorted(_shadows(files) & sizes.keys())
    program_folders = {str(up) for path in plan.remove for up in PurePosixPath(path).parents}
    plan.dead_folders = [
        path
        for path in sorted(sizes, reverse=True)
        if sizes[path] == FOLDER
        and (
            path.startswith(tuple(f"lib/{module}/" for module in MODULES))
            or (path.startswith(f"{SIGN}/") and path in program_folders)
        )
        and not any(file.startswith(path + "/") for file in files)
    ]
    return plan


def _shadows(files: dict[str, bytes]) -> set[str]:
    """What an import would find before these files."""
    sources = {path.removesuffix("mpy") + "py" for path in files if path.endswith(".mpy")}
    at_the_top = {name + suffix for name in MODULES for suffix in ("", ".py", ".mpy")}
    return (sources | at_the_top) - {BOOT_MODULE}
