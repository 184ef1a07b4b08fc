"""The one way to unload code. Stock MicroPython keeps every module in the heap."""

import sys

if False:  # for types only
    from collections.abc import Container


def unload(prefixes: "tuple[str, ...]", but: "Container[str]" = ()) -> "list[object]":
    """Each module is freed once nothing uses it, and the next import loads it again."""
    modules: "list[object]" = []
    for name in list(sys.modules):
        if name.startswith(prefixes) and name not in but:
            modules.append(sys.modules.pop(name))
            package, _, module = name.rpartition(".")
            if package in sys.modules:
                sys.modules[package].__dict__.pop(module, None)
    return modules


class TemporaryImports:
    """Modules first imported inside the `with` block, under these names, leave RAM after it.

    So nothing of theirs may be used later, and they must hold no native code on an ESP32, which
    never frees it.
    """

    def __init__(self, *prefixes: str) -> None:
        self._prefixes = prefixes

    def __enter__(self) -> "TemporaryImports":
        self._loaded_before = [name for name in sys.modules if name.startswith(self._prefixes)]
        return self

    def keep(self) -> None:
        """Leave them loaded after all."""
        self._prefixes = ()

    def __exit__(self, *_exception: object) -> None:
        for module in unload(self._prefixes, self._loaded_before):
            # Emptied too: to the collector any number may be a pointer, and one that reached a
            # single function would keep them all.
            module.__dict__.clear()
