"""Puts a sign on a board so that, cut at any point, it boots the old show or the new one.

New files are first copied to a folder of their own. One rename then puts a journal there, which
lists the renames and removals that remain. signboot carries it out, now or at the next boot.
Every release reads that journal, so its steps keep their form.
"""

import hashlib
import itertools
import json
import posixpath
import sys
from collections.abc import Iterable
from contextlib import suppress

from stpsign_host.board._connection import Board, FlashFullError
from stpsign_host.board._identity import check_board, warn_of_frozen_scripts
from stpsign_host.board._plan import FOLDER, Plan, fingerprints, make_plan, survey
from stpsign_host.board._ports import BoardError
from stpsign_host.board._progress import Progress
from stpsign_host.board.contents import (
    BOOT_MODULE,
    LAUNCHERS,
    MESSAGE,
    NETWORK,
    SIGN,
    code_files,
    fingerprint_of,
)
from stpsign_host.flash_image import smaller_assets
from stpsign_host.profiles import Profile

_STAGE = f"{SIGN}/.update"
_JOURNAL = f"{_STAGE}/journal.json"
_JOURNAL_FORMAT = 1
_BACKUP = "backup-"
_STARTERS = (BOOT_MODULE, *LAUNCHERS)
_INLINE_BYTES = 1024  # littlefs may keep a file this small in its folder's own block
_SPARE_BLOCKS = 4
_RENAMES_A_BLOCK = 8


def deploy(
    board: Board,
    profile: Profile,
    sign_files: dict[str, bytes],
    replace: bool = False,
    verify: bool = False,
) -> None:
    check_board(profile, *board.call("identity"))
    is_frozen = board.call("is_frozen", "signapp")
    warn_of_frozen_scripts(board.frozen_scripts(), is_frozen)
    if is_frozen:
        print("This MicroPython has stpsign frozen in, so only the sign is copied.")
        files = sign_files
    else:
        files = code_files(profile, sign_files) | sign_files
    _withdraw_abandoned_update(board)
    sizes = survey(board)
    plan = make_plan(board, sizes, files, verify)
    if plan.in_the_way and not replace:
        raise BoardError(_refusal(plan.in_the_way))
    for path in plan.kept:
        print(f"Keeping your {path}, since it imports signboot.")
    update = _Update(board, sizes, plan)
    if not (plan.install or plan.remove or plan.in_the_way):
        update.clean_up()
        print("The board is up to date.")
        return
    # An ESP32 keeps its mDNS name through a soft reset. After a hard one its port may be gone.
    needs_reset = not profile.is_rp2 and _is_renamed(board, plan)
    try:
        update.prepare()
    except FlashFullError:
        with suppress(FlashFullError):
            update.clean_up()
        raise
    update.commit()
    board.set_clock()  # a time zone may have come or gone
    update.clean_up()
    if plan.in_the_way:
        print(f"Moved to {update.backup} on the board: {_some(plan.in_the_way)}.")
    if MESSAGE in plan.remove:
        print("The show's own text replaces the last message.")
    if needs_reset:
        print("The name has changed: reset the board, or it will not answer to the new one.")


def _is_renamed(board: Board, plan: Plan) -> bool:
    if NETWORK not in plan.install:
        return False
    try:
        old_name = json.loads(board.read(NETWORK) or b"")["name"]
    except (ValueError, TypeError, KeyError):
        return False
    return bool(old_name != json.loads(plan.install[NETWORK])["name"])


def _staged_path(target: str, data: bytes) -> str:
    """The name also proves, from the journal alone, what a deploy put at `target`."""
    return f"{_STAGE}/{hashlib.sha256(target.encode() + data).hexdigest()[:10]}"


def _withdraw_abandoned_update(board: Board) -> None:
    """Remove what a journal installed, if no boot can finish it, as when a first deploy was cut.

    No record lists those files, so they would pass for the user's own. To finish the update instead
    could overwrite what the user has written since.
    """
    board.call("settle_flash")
    try:
        journal = json.loads(board.read(_JOURNAL) or b"")
    except ValueError:
        return
    if journal["format"] != _JOURNAL_FORMAT:
        raise BoardError(f"the board's {_JOURNAL} has format {journal['format']}: upgrade stpsign")
    waiting = {f"{_STAGE}/{name}" for name in board.call("entries", _STAGE)}
    # The starters come first, and without them nothing will carry out the rest.
    for action, path, target in journal["steps"]:
        if action == "install" and path not in waiting and not target.startswith(_BACKUP):
            data = board.read(target)
            if data is not None and _staged_path(target, data) == path:
                board.call("os.remove", target)


def _some(paths: list[str]) -> str:
    more = f" and {len(paths) - 3} more" if len(paths) > 3 else ""
    return ", ".join(paths[:3]) + more


def _refusal(paths: list[str]) -> str:
    problem = f"the board has your own or edited {_some(paths)}"
    fix = "pass --replace to move your files to a backup folder there"
    if set(paths) <= set(LAUNCHERS):
        fix += ", or add the line `import signboot` to keep them"
    return f"{problem}: {fix}"


class _Update:
    def __init__(self, board: Board, sizes: dict[str, int], plan: Plan) -> None:
        self._board, self._sizes, self._plan = board, sizes, plan
        names = (f"{_BACKUP}{number}" for number in itertools.count(1))
        self.backup = next(name for name in names if name not in sizes)
        self._staged: dict[str, bytes] = {}
        self._steps: list[tuple[str, str, str]] = []
        self._early_steps = 0

    def prepare(self) -> None:
        """Everything that leaves the old show as it is."""
        self._list_steps()
        missing = self._reuse_staged()
        block, free = self._board.call("space")
        spare = _SPARE_BLOCKS + len(self._steps) // _RENAMES_A_BLOCK
        sizes = [len(data) for data in missing.values() if len(data) > _INLINE_BYTES]
        needed = spare + sum(-(-size // block) for size in sizes)
        if needed > free:
            raise FlashFullError(
                f" (the update needs {needed * block // 1024} KiB beside the old show, "
                f"and {free * block // 1024} KiB are free)",
                smaller_assets(self._plan.install or {_JOURNAL: b""}),
            )
        self._make_folders([_JOURNAL, *(target for _, _, target in self._steps)])
        with Progress(len(missing), sum(map(len, missing.values())), sys.stdout) as progress:
            for path, data in missing.items():
                self._board.write(path, data, progress.advance)
        journal = json.dumps({"format": _JOURNAL_FORMAT, "steps": self._steps})
        self._board.write(_JOURNAL + ".new", journal.encode())
        # The renames take a little room too, and after the commit they must not fail.
        if self._board.call("space")[1] < spare:
            raise FlashFullError

    def commit(self) -> None:
        self._board.call("os.rename", _JOURNAL + ".new", _JOURNAL)
        # On a first deploy nothing would read the journal until these are in place.
        for _, path, target in self._steps[: self._early_steps]:
            self._board.call("os.rename", path, target)
        self._board.call("run_signboot")
        if self._board.read(_JOURNAL) is not None:
            raise BoardError("the board did not finish the update: deploy again")

    def clean_up(self) -> None:
        if self._sizes.get(_STAGE) == FOLDER:
            # Backwards, an abandoned journal goes before the files that it lists.
            for name in sorted(self._board.call("entries", _STAGE), reverse=True):
                self._board.call("os.remove", f"{_STAGE}/{name}")
            self._board.call("os.rmdir", _STAGE)
        # An older library's folders would hold on to their flash, and hide modules of their name.
        for folder in self._plan.dead_folders:
            if not self._board.call("entries", folder):
                self._board.call("os.rmdir", folder)

    def _list_steps(self) -> None:
        plan = self._plan
        early = [path for path in _STARTERS if path in plan.install]
        for path in early:
            # Copied, not moved, so that the board is never without one.
            if path in plan.in_the_way:
                self._copy_to_backup(path)
            self._install(path, plan.install[path])
        self._early_steps = len(self._steps)
        for path in plan.in_the_way:
            if path not in early:
                self._set_aside(path)
        self._steps += [("remove", path, "") for path in plan.remove]
        for path, data in plan.install.items():
            if path not in early:
                self._install(path, data)

    def _install(self, target: str, data: bytes) -> None:
        path = _staged_path(target, data)
        self._staged[path] = data
        self._steps.append(("install", path, target))

    def _copy_to_backup(self, path: str) -> None:
        self._install(f"{self.backup}/{path}", self._board.read(path) or b"")

    def _set_aside(self, path: str) -> None:
        if "/" in path:
            self._steps.append(("set aside", path, f"{self.backup}/{path}"))
            return
        # Nothing is renamed out of the top folder: cut there, littlefs could hide signboot.mpy.
        if self._sizes[path] == FOLDER:
            for name in self._board.call("entries", path):
                self._set_aside(f"{path}/{name}")
        else:
            self._copy_to_backup(path)
        self._steps.append(("remove", path, ""))

    def _reuse_staged(self) -> dict[str, bytes]:
        """Keep what an interrupted deploy copied whole, and return what is left to copy."""
        left = sorted((path for path in self._sizes if path.startswith(_STAGE + "/")), reverse=True)
        found = fingerprints(self._board, self._sizes, [p for p in left if p in self._staged])
        whole = {path for path in found if found[path] == fingerprint_of(self._staged[path])}
        for path in left:
            if path not in whole:
                self._board.call("os.remove", path)
        return {path: data for path, data in self._staged.items() if path not in whole}

    def _make_folders(self, paths: Iterable[str]) -> None:
        for folder in sorted({posixpath.dirname(path) for path in paths} - {""}):
            for parent in itertools.accumulate(folder.split("/"), posixpath.join):
                if parent not in self._sizes:
                    self._board.call("os.mkdir", parent)
                    self._sizes[parent] = FOLDER
                elif self._sizes[parent] != FOLDER:
                    raise BoardError(f"stpsign needs {parent} on the board as a folder: rename it")
