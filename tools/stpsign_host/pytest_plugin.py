"""Fixtures for testing sign code on a PC.

This loads in every pytest run, so it brings in the shim only for a project that uses stpsign.
"""

import os
import sys
from collections.abc import Generator, Iterator, Sequence
from importlib.machinery import ModuleSpec, PathFinder
from importlib.util import find_spec
from pathlib import Path
from types import ModuleType
from typing import TYPE_CHECKING, Any

import pytest

from stpsign_host import _board_modules, _project

if TYPE_CHECKING:
    from stpsign_host.preview import Player
    from stpsign_host.rig import Rig


class _Trigger:
    """Starts the shim. As a finder, it catches sign code that lies outside the project."""

    def __init__(self) -> None:
        self.has_fired = False

    def fire(self) -> None:
        if not self.has_fired:
            self.has_fired = True
            from stpsign_host import shim

            shim.install_on_demand()

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if self.has_fired or not self._is_sign_code(name):
            return None
        self.fire()
        return find_spec(name)

    def _is_sign_code(self, name: str) -> bool:
        if name in _board_modules.FIRMWARE:
            return not PathFinder.find_spec(name)
        if name != "stpsign" and not _board_modules.is_provided(name):
            return False
        importer = sys._getframe(2)
        while importer.f_back and importer.f_code.co_filename.startswith("<frozen "):
            importer = importer.f_back
        package = importer.f_globals.get("__name__", "").partition(".")[0]
        if package == "stpsign_host":  # which starts the shim by itself, and may be doing so now
            return False
        file = Path(importer.f_code.co_filename)
        return "stpsign" in (name, package) or _project.file_uses_stpsign(file)


_TRIGGER = pytest.StashKey[_Trigger]()


@pytest.hookimpl(tryfirst=True)
def pytest_load_initial_conftests(early_config: pytest.Config) -> None:
    """A conftest.py may import `machine` on its first line, so this cannot wait for collection."""
    _survey(early_config)


def pytest_configure(config: pytest.Config) -> None:
    if _TRIGGER not in config.stash:  # a conftest.py loaded the plugin
        _survey(config)


def pytest_collectstart(collector: pytest.Collector) -> None:
    """For tests that lie elsewhere, as with --pyargs."""
    trigger = collector.config.stash[_TRIGGER]
    is_due = isinstance(collector, pytest.Module) and not trigger.has_fired
    if is_due and _project.file_uses_stpsign(collector.path):
        trigger.fire()


def _survey(config: pytest.Config) -> None:
    config.stash[_TRIGGER] = trigger = _Trigger()
    start = config.invocation_params.dir
    named = (start / name.partition("::")[0] for name in config.known_args_namespace.file_or_dir)
    targets = [Path(os.path.abspath(path)) for path in named if os.path.exists(path)] or [start]
    if _project.uses_stpsign([*targets, *config.getini("pythonpath")], config.rootpath):
        trigger.fire()
    else:
        sys.meta_path.insert(0, trigger)
        config.add_cleanup(lambda: _remove_finder(trigger))


def _remove_finder(finder: _Trigger) -> None:
    sys.meta_path[:] = [each for each in sys.meta_path if each is not finder]


class RigFactory:
    """Makes rigs and activates them. Each new one switches off the one before."""

    def __init__(self) -> None:
        self._active: Rig | None = None
        self._player: Player | None = None
        self._checked: list[Rig] = []

    def __call__(self, *args: Any, allow_violations: bool = False, **keywords: Any) -> "Rig":
        """Takes the arguments of `Rig`."""
        from stpsign_host.rig import Rig

        return self._start(Rig(*args, **keywords), allow_violations)

    def for_chain(self, *args: Any, allow_violations: bool = False, **keywords: Any) -> "Rig":
        """Takes the arguments of `Rig.for_chain`."""
        from stpsign_host.rig import Rig

        return self._start(Rig.for_chain(*args, **keywords), allow_violations)

    def play(
        self,
        folder: str | os.PathLike[str],
        at: str | None = None,
        *,
        allow_violations: bool = False,
        **keywords: Any,
    ) -> "Player":
        """Start a folder on the firmware, at a time as for `sim --at`. `keywords` are a Rig's."""
        from stpsign_host.bundle import load_with_names
        from stpsign_host.preview import Player

        loaded = load_with_names(os.fspath(folder))
        rig = self(loaded.config, allow_violations=allow_violations, **keywords)
        self._player = Player(rig, loaded, at, may_fault=allow_violations)
        return self._player

    def _start(self, rig: "Rig", allow_violations: bool) -> "Rig":
        self._close()
        self._active = rig.__enter__()
        if not allow_violations:
            self._checked.append(rig)
        return rig

    def _close(self) -> None:
        player, self._player = self._player, None
        try:
            if player:
                player.close()
        finally:
            if self._active:
                self._active.close()

    def _check(self) -> None:
        __tracebackhide__ = True
        while self._checked:
            rig = self._checked.pop(0)
            if errors := rig.board.callback_errors:
                raise AssertionError("a timer or pin callback raised an exception") from errors[0]
            if errors := rig.board.task_errors:
                raise AssertionError("an asyncio task crashed") from errors[0]
            rig.assert_no_violations()


_FACTORY = pytest.StashKey[RigFactory]()


@pytest.fixture
def sign_rig(request: pytest.FixtureRequest) -> Iterator[RigFactory]:
    """`sign_rig(config or folder)` starts a simulated board and sign, until the test ends.

    A timing violation, or an exception in a callback or a task, fails the test, unless
    `allow_violations`.
    """
    request.config.stash[_TRIGGER].fire()
    request.node.stash[_FACTORY] = factory = RigFactory()
    yield factory
    factory._close()


@pytest.hookimpl(wrapper=True)
def pytest_runtest_call(item: pytest.Item) -> Generator[None, None, None]:
    """Checking here, not at teardown, makes a violation a failure of the test and not an error."""
    __tracebackhide__ = True
    yield
    if factory := item.stash.get(_FACTORY, None):
        factory._check()
