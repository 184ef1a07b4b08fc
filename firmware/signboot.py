"""The first thing a board runs: it darkens the sign, then completes an update that was cut short.

Every import and file operation before the sign is dark costs milliseconds, so there are few.
"""

import sys

FOLDER = "sign"
_JOURNAL = FOLDER + "/.update/journal.json"

# With no path to search, these come straight from ROM instead of after a look through the flash.
_path = sys.path[:]
try:
    sys.path.clear()
    import os

    from machine import Pin, soft_reset
finally:
    sys.path.extend(_path)


def start() -> None:
    """Run the sign until Ctrl-C."""
    import signapp

    signapp.run(FOLDER)


def _darken_from_note() -> bool:
    """Use the pins in the note that signapp._dark describes, unless sign.json has changed since."""
    try:
        with open(FOLDER + "/dark.txt", "rb") as note, open(FOLDER + "/sign.json", "rb") as sign:
            version, level, *gpios = map(int, note.readline().split())
            head = note.read()
            if version != 1 or not head or sign.read(len(head)) != head:
                return False
        for gpio in gpios:
            Pin(gpio, Pin.OUT, value=level)
    except (OSError, ValueError):
        return False
    return True


def _darken_from_sign_file() -> None:
    try:
        from signapp._dark import darken

        darken(FOLDER)
    except Exception:
        pass  # the pins are unknown; signapp says why, but only runs if boot.py succeeds


def _exists(path: str) -> bool:
    try:
        os.stat(path)
    except OSError:
        return False
    return True


def _finish_update() -> None:
    """Each step can be repeated, so a power cut here only means doing this again."""
    import json

    with open(_JOURNAL) as file:
        journal = json.load(file)
    if journal["format"] != 1:
        return
    is_stale = False
    for action, path, target in journal["steps"]:
        print(".", end="")  # a whole library takes seconds, and a PC may be waiting
        if not _exists(path):
            continue
        if action == "remove":
            os.remove(path)
        elif action == "install" or not _exists(target):
            # A file is set aside only once: after that, the one at `path` is its replacement.
            os.rename(path, target)
        if "/" not in (target or path):
            is_stale = True  # the top folder holds the code that is running now
    os.remove(_JOURNAL)
    print(" updated")
    if is_stale:
        soft_reset()


_dark = _darken_from_note()
try:
    # After a power cut in a rename, littlefs hides another file until it is asked to write.
    os.remove(FOLDER + "/.absent")
except OSError:
    pass
if _exists(_JOURNAL):
    _finish_update()
    _dark = _darken_from_note()
if not _dark:
    _darken_from_sign_file()
