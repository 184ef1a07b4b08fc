"""Finding and reading the user's font and image files."""

import difflib
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

MAX_FILE_BYTES = 64 * 2**20


def loosely(name: str) -> str:
    return unicodedata.normalize("NFC", name).casefold()


def find(folder: Path, name: str) -> Path:
    """The file that `name` means, as it would on a disk that ignores case and accents' form."""
    path = folder
    for part in Path(name.replace("\\", "/")).parts:
        siblings = sorted(path.iterdir()) if path.is_dir() else []
        alike = [sibling for sibling in siblings if loosely(sibling.name) == loosely(part)]
        if len(alike) == 1:
            path = alike[0]
        elif (alike or part == ".." or Path(part).anchor) and (path / part).exists():
            path /= part
        elif alike:
            raise ValueError(f"{name} could be {alike[0].name} or {alike[1].name}: say which")
        else:
            close = difflib.get_close_matches(part, [sibling.name for sibling in siblings], n=1)
            fix = f"did you mean {close[0]}?" if close else "put it there, or correct the name"
            raise ValueError(f"{name} is not in {folder}: {fix}")
    return path


def read(path: Path) -> bytes:
    try:
        if not path.is_file():
            raise ValueError(f"{path} is not a file: give a file's name")
        if (size := path.stat().st_size) > MAX_FILE_BYTES:
            raise ValueError(
                f"{path.name} is {size / 2**20:.0f} MB: the limit is {MAX_FILE_BYTES >> 20} MB"
            )
        return path.read_bytes()
    except OSError as error:
        raise ValueError(f"{path} cannot be read: {error.strerror}") from None


class RefusedError(ValueError):
    """Our own verdict on a file, as against a decoder's."""


@contextmanager
def decoding(path: Path, expected: str) -> Iterator[None]:
    """Decoders raise nearly any exception on a damaged file; make it one line that names it."""
    try:
        yield
    except RefusedError as error:
        raise ValueError(f"{path.name} {error}") from None
    except Exception as error:
        raise ValueError(
            f"{path.name} is damaged, or is not {expected}: export it again"
        ) from error
