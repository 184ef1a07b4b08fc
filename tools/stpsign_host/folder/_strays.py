"""Files that were meant to be read, and that their names keep from it."""

import difflib
import logging
import re
from pathlib import Path

from stpsign_host.convert.sources import loosely

_log = logging.getLogger("stpsign")

_STEMS = ("sign", "show", "settings", "network")
# Notepad adds .txt, and Explorer hides it.
_TEXT_ENDINGS = re.compile(r"(?:[.,_ ]+(?:js[a-z5]{0,3}|josn|jon|txt|text|rtf|docx?|ya?ml|toml))*$")
_LEAST_LIKENESS = 0.75


def warn_of_strays(sign_file: Path) -> None:
    """Of each file beside it that is named nearly as one of a sign's files."""
    files = [path for path in sorted(sign_file.parent.iterdir()) if path.is_file()]
    present = {loosely(path.name) for path in files}
    for path in files:
        meant = None if path.name == sign_file.name else _meant(loosely(path.name), present)
        if meant in present:
            _log.warning("%s is not used: move what it holds to %s, or remove it", path.name, meant)
        elif meant:
            _log.warning("%s is not used: rename it %s", path.name, meant)


def _meant(name: str, present: set[str]) -> str | None:
    stem = _TEXT_ENDINGS.sub("", name).strip()
    if name.startswith(".") or (stem in _STEMS and name == stem + ".json"):
        return None
    for known in _STEMS:
        # A copy, such as "show (1).json", is kept on purpose if the file itself is there.
        if ".json" in name and re.search(rf"(?<![a-z]){known}(?![a-z])", stem) and stem != known:
            return None if known + ".json" in present else known + ".json"
    if stem not in _STEMS and (stem == name or name == stem + ".txt"):
        return None
    close = difflib.get_close_matches(stem, _STEMS, n=1, cutoff=_LEAST_LIKENESS)
    return close[0] + ".json" if close else None
