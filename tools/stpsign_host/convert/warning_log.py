"""Conversion warns through the `stpsign` logger. Unless collected, that prints to stderr."""

import logging
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager

log = logging.getLogger("stpsign")


def placed(place: str) -> AbstractContextManager[None]:
    """Meanwhile, each warning starts with `place`."""

    def prefix(record: logging.LogRecord) -> bool:
        record.msg, record.args = f"{place}: {record.getMessage()}", None
        return True

    return _filtered(prefix)


@contextmanager
def collected() -> Iterator[list[str]]:
    """Meanwhile, warnings go to the list and nowhere else."""
    warnings: list[str] = []

    def keep(record: logging.LogRecord) -> bool:
        warnings.append(record.getMessage())
        return False

    with _filtered(keep):
        yield warnings


@contextmanager
def _filtered(step: Callable[[logging.LogRecord], bool]) -> Iterator[None]:
    log.filters.insert(0, step)  # the innermost acts first
    try:
        yield
    finally:
        log.removeFilter(step)
