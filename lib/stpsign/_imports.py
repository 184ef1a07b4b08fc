"""The one way to unload code. Stock MicroPython keeps every module in the heap."""

import sys


class TemporaryImports:
    """Modules first imported inside the `with` block, under these names, leave RAM after it.

    So nothing of theirs may be used later, and they must hold no native code on an ESP32, which
    never frees it.
    """

    def __init__(self, *prefixes: str) -> None:
        self._prefixes = prefixes

    def __enter__(self) -> "TemporaryImports":
        self._loaded_before = list(sys.modules)
        return self

    def keep(self) -> None:
        """Leave them loaded after all."""
        self._prefixes = ()

    def __exit__(self, *_exception: object) -> None:
        for name in list(sys.modules):
            if name.startswith(self._prefixes) and name not in self._loaded_before:
                # Emptied too: to the collector any number may be a pointer, and one that reached
                # a single function would keep them all.
                sys.modules.pop(name).__dict__.clear()
                package, _, module = name.rpartition(".")
                if package in sys.modules:
                    sys.modules[package].__dict__.pop(module, None)
