"""A deploy, cut after every change to the flash and after every command."""

import pytest

from fake_board import FakeBoard, Flash
from littlefs_board import boots_after_cuts
from sign_samples import PINS, STATIC, show_of
from stpsign_host import mpy
from stpsign_host.board import contents
from stpsign_host.board.contents import sign_files
from stpsign_host.resources import FIRMWARE

NEW = {"sign": STATIC | {"pins": PINS | {"oe": 6}}, "show": show_of("T")}
OWN = {
    "boot.py": b"mine = 1",
    "main.py": b"mine = 2",
    "lib/stpsign/sign.py": b"from mip",
    "stpsign/x.py": b"copied",
}
# These leave the top folder, where the boot must still find its own files.
TOP_LEVEL_COPIES = {"signapp/_a.py": b"a", "signapp/net/b.py": b"b", "signapp.mpy": b"compiled"}
JOURNAL = "sign/.update/journal.json"


def in_use(files):
    return {
        path: data for path, data in files.items() if data is not None and ".update" not in path
    }


def upgrade(bench, library):
    """Change the show, the wiring and the library at once. Returns the flash before and after."""
    bench.deploy("--text", "H", show=show_of("Hi"), settings={"brightness": 0.5})
    old = dict(bench.board.flash.files)
    del library["lib/stpsign/show/a.mpy"]
    library |= {path: b"second" for path in [*library, "lib/stpsign/more/b.mpy"]}
    bench.board.flash.history.clear()
    assert bench.deploy(**NEW) == 0
    return old, bench.files


def boots(files):
    """What runs after a power-up, and the same after a second cut at each step of that."""
    board = FakeBoard(Flash(files)).power_on()
    again = [FakeBoard(Flash(state)).power_on() for state in board.flash.history]
    assert all(in_use(other.flash.files) == in_use(board.flash.files) for other in again)
    return board


def test_after_a_power_cut_the_board_runs_the_old_show_or_the_new(bench, library):
    old, new = upgrade(bench, library)
    outcomes = []
    for state in bench.board.flash.history:
        board = boots(state)
        assert board.running and in_use(board.flash.files) in (in_use(old), new)
        outcomes.append(in_use(board.flash.files) == new)
    assert outcomes == sorted(outcomes) and min(outcomes.count(False), outcomes.count(True)) > 10


def test_after_a_power_cut_a_users_own_program_is_whole(bench, library):
    bench.plug_in(OWN)
    assert bench.deploy("--replace") == 0
    new = bench.files
    assert {f"backup-1/{path}": data for path, data in OWN.items()}.items() <= new.items()
    for state in list(bench.board.flash.history):
        files = in_use(boots(state).flash.files)
        assert files == new or OWN.items() <= files.items()
        bench.plug_in(state)
        assert bench.deploy("--replace") == 0 and bench.board.running
        assert set(OWN.values()) <= set(bench.files.values())


def test_after_the_cable_comes_out_the_next_deploy_completes(bench, library):
    old, new = upgrade(bench, library)
    copied = set()
    for commands in range(1, 200):
        bench.plug_in(old).commands_left = commands
        if bench.deploy(**NEW) == 0:
            break
        assert "stopped answering" in bench.error()
        assert in_use(bench.board.power_on().flash.files) in (in_use(old), new)
        assert bench.deploy(**NEW) == 0 and bench.files == new
        copied.add(bench.out.split(",")[0])
    assert 30 < commands < 199
    assert "Copying 1 file" in copied  # it carries on where it stopped


def change_starters(monkeypatch, library, version):
    """Give signboot.mpy, boot.py and main.py other bytes, as a new release may."""
    addition = b"VERSION = %d\n" % version
    source = (FIRMWARE / "signboot.py").read_bytes() + addition
    library["signboot.mpy"] = mpy.compile_source("signboot.py", source, "armv6m")
    launchers = {name: (FIRMWARE / name).read_bytes() + addition for name in ("boot.py", "main.py")}
    monkeypatch.setattr(contents, "sign_files", lambda *given: sign_files(*given) | launchers)


def cut_on_littlefs(bench, frozen, *options, **files):
    """Deploy once, and give the boot that follows a cut at each of its writes."""
    before = dict(bench.board.flash.files)
    bench.plug_in(before, frozen=frozen)
    assert bench.deploy(*options, **files) == 0
    scripts = ("main.py",) if frozen else ("boot.py", "main.py")
    return boots_after_cuts(before, bench.board.flash.operations, scripts=scripts)


with_each_build = pytest.mark.parametrize("frozen", [(), ("boot",)], ids=["stock", "frozen boot"])


@pytest.mark.micropython
@with_each_build
def test_a_cut_while_the_starters_change_boots_all_old_or_all_new(
    bench, library, monkeypatch, frozen
):
    change_starters(monkeypatch, library, 1)
    bench.deploy("--text", "H", show=show_of("Hi"))
    old = bench.files
    del library["lib/stpsign/show/a.mpy"]
    library["lib/stpsign/sign.mpy"] = library["lib/stpsign/more/b.mpy"] = bytes(5000)
    change_starters(monkeypatch, library, 2)
    after_cuts = cut_on_littlefs(bench, frozen, **NEW)
    new, outcomes = bench.files, []
    for boot in after_cuts:
        files = in_use(boot.files)
        assert boot.is_playing and files in (old, new) and not boot.hidden
        assert "signboot.mpy" in boot.ran and boot.ran.items() <= files.items()
        outcomes.append(files == new)
    assert outcomes == sorted(outcomes) and set(outcomes) == {False, True}


@pytest.mark.micropython
@with_each_build
@pytest.mark.parametrize("own", [{}, OWN | TOP_LEVEL_COPIES], ids=["blank", "in use"])
def test_a_later_version_deploys_over_a_first_deploy_that_was_cut(
    bench, library, monkeypatch, frozen, own
):
    change_starters(monkeypatch, library, 1)
    bench.plug_in(own)
    options = ["--replace"] if own else []
    after_cuts = cut_on_littlefs(bench, frozen, *options)
    first = bench.files
    change_starters(monkeypatch, library, 2)
    bench.plug_in()
    bench.deploy()
    second = bench.files
    for boot in after_cuts:
        files = in_use(boot.files)
        assert files == first if boot.is_playing else set(own.values()) <= set(files.values())
        bench.plug_in(boot.files, frozen=frozen).flash.hidden = boot.hidden
        assert bench.deploy(*options) == 0 and bench.board.running, bench.err
        backups = {path for path in bench.files if path.startswith("backup-")}
        assert {path: bench.files[path] for path in bench.files.keys() - backups} == second
        assert {bench.files[path] for path in backups} - {b""} == set(own.values())


def test_a_file_written_since_a_first_deploy_was_cut_is_still_the_users(bench, library):
    bench.deploy()
    cut = next(state for state in bench.board.flash.history if "signboot.mpy" in state)
    own = {"boot.py": b"mine = 1", "signboot.mpy": b"mine too"}
    bench.plug_in(cut | own)
    assert bench.deploy() == 1 and "boot.py, signboot.mpy" in bench.error()
    assert own.items() <= bench.files.items()


def test_a_journal_that_the_cut_has_hidden_is_found(bench, library):
    """Which file littlefs hides depends on the names of the staged ones."""
    bench.deploy()
    cut = next(state for state in bench.board.flash.history if "signboot.mpy" in state)
    bench.plug_in(cut).flash.hidden = {JOURNAL}
    library["signboot.mpy"] = b"second"
    assert bench.deploy() == 0, bench.err
    assert bench.files["signboot.mpy"] == b"second"


def test_a_deploy_mends_a_board_whose_signboot_cannot_finish(bench, library):
    """As after a change of MicroPython, which no longer loads the old .mpy files."""
    upgrade(bench, library)
    half_done = [state for state in bench.board.flash.history if JOURNAL in state][-3]
    library |= dict.fromkeys(library, b"third")
    bench.board = FakeBoard(Flash(half_done))
    bench.board.other_signboots = {b"second": "raise ValueError('incompatible .mpy file')"}
    assert not bench.board.power_on().running
    assert bench.deploy(**NEW) == 0 and bench.board.running, bench.err
    assert library.items() <= bench.files.items()


def test_a_journal_from_a_newer_stpsign_is_left_alone(bench, library):
    bench.plug_in({JOURNAL: b'{"format": 2}'})
    assert bench.deploy() == 1 and "format 2: upgrade stpsign" in bench.error()
    assert not bench.board.flash.history
