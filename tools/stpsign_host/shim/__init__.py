"""Lets MicroPython code run on CPython. `stpsign_host.rig.Rig` supplies the board."""

import builtins
import importlib
import sys
from collections.abc import Sequence
from importlib.machinery import ModuleSpec, PathFinder
from types import ModuleType

from stpsign_host import _board_modules
from stpsign_host.resources import FIRMWARE
from stpsign_host.shim import _network, _requests, _standard_modules, _tcp, _viper
from stpsign_host.shim._errors import BoardReset, BusFault
from stpsign_host.shim._i2c import RegisterMap
from stpsign_host.shim._radio import LOOPBACK, AccessPoint, access_point
from stpsign_host.shim._unmodelled import MissingModules

__all__ = [
    "LOOPBACK",
    "AccessPoint",
    "BoardReset",
    "BusFault",
    "RegisterMap",
    "access_point",
    "install",
    "install_on_demand",
]


def install() -> None:
    """Provide MicroPython's modules and built-ins. Calling it again changes nothing."""
    install_on_demand()
    for name in ("ptr8", "ptr16", "ptr32", "uint"):
        setattr(builtins, name, getattr(_viper, name))
    for name in _board_modules.SHIMMED:
        sys.modules[name] = importlib.import_module(f"{__name__}.modules.{name}")


def install_on_demand() -> None:
    """Extend `time` and the like now; do the rest when a MicroPython module is first imported."""
    _standard_modules.extend()
    _tcp.extend()
    if not any(isinstance(finder, _Installer) for finder in sys.meta_path):
        sys.meta_path[:0] = [_Installer(), _requests.Finder()]
        sys.meta_path += [_network.Finder(), MissingModules()]


class _Installer:
    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if name in _board_modules.FIRMWARE:
            return PathFinder.find_spec(name, [*sys.path, str(FIRMWARE)])
        if not _board_modules.is_provided(name):
            return None
        # A project's own module of that name wins; a folder of type stubs does not.
        found = PathFinder.find_spec(name)
        return None if found and found.origin else ModuleSpec(name, self)  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        install()  # import returns what this leaves in sys.modules
        if module.__name__ not in _board_modules.SHIMMED:
            sys.modules[module.__name__] = importlib.import_module(module.__name__[1:])
