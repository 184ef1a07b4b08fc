"""Today's deploy over a board that a release deployed, cut at any point."""

import posixpath
from pathlib import Path
from types import SimpleNamespace

import pytest
from littlefs import LittleFS, UserContext

from fake_board import BLOCK, PICO, FakeBoard, Flash, write_folder
from littlefs_board import boots_after_cuts
from release.released_command import V0_1_0, V0_2_0, NoHistoryError, Release
from sign_samples import PINS, STATIC, reading, show_of
from stpsign_host.flash_image import build_filesystem
from stpsign_host.sim import Panel
from stpsign_lab.pico import Pico

pytestmark = pytest.mark.xdist_group("upgrade")

JOURNAL = "sign/.update/journal.json"
NEW = {"sign": STATIC | {"pins": PINS | {"oe": 6}}, "show": show_of("T")}
PICO_W_BLOCKS = 212


@pytest.fixture(scope="module", params=[V0_1_0, V0_2_0])
def release(request, tmp_path_factory):
    try:
        return Release(tmp_path_factory.mktemp("release"), request.param)
    except NoHistoryError as error:
        pytest.skip(f"the release comes from git history, and {error}")


@pytest.fixture(scope="module")
def first_deploy(release):
    """The flash after each change, as the release deploys to a blank board."""
    folder = write_folder(release.tree / "old", STATIC, show=show_of("Hi"), settings={})
    return release.run(["deploy", folder, "--text", "H"])[0]


@pytest.fixture
def upgrade(bench, release, first_deploy):
    """The `old` flash, the `states` of today's deploy over it, and the `new` of a blank board."""
    assert bench.deploy(**NEW) == 0
    old, new = first_deploy[-1], dict(bench.board.flash.files)
    signboots = {old["signboot.mpy"]: (release.tree / "firmware" / "signboot.py").read_text()}

    def power_on(files):
        """Plug in a board that runs whichever signboot is on its flash."""
        bench.board = FakeBoard(Flash(files))
        bench.board.other_signboots = signboots
        return bench.board.power_on()

    flash = power_on(old).flash
    assert bench.deploy(**NEW) == 0
    states, operations = list(flash.history), list(flash.operations)
    return SimpleNamespace(
        old=old, new=new, states=states, operations=operations, power_on=power_on
    )


def in_use(files):
    return {
        path: data for path, data in files.items() if data is not None and ".update" not in path
    }


def journal_places(states):
    return [place for place, state in enumerate(states) if JOURNAL in state]


def sampled(states):
    """Each side of the journal's arrival and of its removal, and the middle of each stage."""
    first, *_, last = journal_places(states)
    end = len(states) - 1
    places = (first // 2, first - 1, first, first + 1, (first + last) // 2, last, last + 1)
    return [states[place] for place in sorted({*places, (last + end + 1) // 2})]


def before_the_boot_file(states):
    """The journal is there, and no boot reads it."""
    return [state for state in states if JOURNAL in state and "boot.py" not in state]


def assert_next_deploy_finishes(bench, upgrade):
    """No dead module stays, nor an empty folder: the flash is as if it had been blank."""
    assert bench.deploy(**NEW) == 0 and bench.board.running, bench.err
    assert bench.board.flash.files.keys() == upgrade.new.keys()
    assert bench.board.flash.files == upgrade.new


def test_an_upgrade_leaves_none_of_the_releases_dead_modules(upgrade):
    assert in_use(upgrade.states[-1]) == in_use(upgrade.new) != in_use(upgrade.old)


def test_an_upgrade_leaves_no_empty_folder(upgrade):
    flash = upgrade.states[-1]
    folders = {path for path, data in flash.items() if data is None}
    assert folders == set(map(posixpath.dirname, flash)) - {""}


def count_blocks_as_a_pico_w(flash):
    """All of the release and all that changes are on the flash at once, so littlefs counts them."""

    def statvfs(_path):
        image = UserContext(buffer=bytearray(build_filesystem(flash.content(), 2048 * BLOCK)))
        used = LittleFS(image, block_size=BLOCK, block_count=2048).used_block_count
        return BLOCK, BLOCK, PICO_W_BLOCKS, PICO_W_BLOCKS - used

    flash.statvfs = statvfs


def test_a_pico_w_has_room_for_the_upgrade(bench, upgrade):
    count_blocks_as_a_pico_w(upgrade.power_on(upgrade.old).flash)
    assert bench.deploy(**NEW) == 0, bench.err


@pytest.mark.parametrize("release", [V0_2_0], indirect=True)
def test_a_pico_w_on_the_network_upgrades_and_keeps_its_messages(bench, release):
    stored = Path(__file__).with_name("v0_2_0")
    folder, kept = (
        stored / "examples/station",
        {"sign/kept.json": (stored / "kept.json").read_bytes()},
    )
    identity = (PICO[0], "Raspberry Pi Pico W with RP2040", PICO[2])
    bench.plug_in(identity=identity)
    assert bench.run("deploy", folder) == 0, bench.err
    new = bench.files
    old = release.run(["deploy", folder], board="pico_w")[0][-1]
    count_blocks_as_a_pico_w(bench.plug_in(old | kept, identity=identity).flash)
    assert bench.run("deploy", folder) == 0, bench.err
    assert bench.files == new | kept


@pytest.mark.parametrize(
    "choose", [sampled, pytest.param(list, marks=pytest.mark.slow, id="every")]
)
def test_after_a_power_cut_the_board_is_all_old_or_all_new(bench, upgrade, choose):
    old, new, outcomes = in_use(upgrade.old), in_use(upgrade.new), []
    for state in choose(upgrade.states):
        board = upgrade.power_on(state)
        files, changes = in_use(board.flash.files), list(board.flash.history)
        assert board.running and files in (old, new)
        outcomes.append(files == new)
        assert_next_deploy_finishes(bench, upgrade)
        if changes:  # the power goes again while the boot finishes the update
            assert in_use(upgrade.power_on(changes[len(changes) // 2]).flash.files) == files
    assert outcomes == sorted(outcomes) and set(outcomes) == {False, True}


@pytest.mark.micropython
@pytest.mark.slow
def test_so_it_is_after_a_torn_write_at_any_point_on_real_littlefs(upgrade):
    old, new, outcomes = in_use(upgrade.old), in_use(upgrade.new), []
    assert old["signboot.mpy"] != new["signboot.mpy"]
    for boot in boots_after_cuts(upgrade.old, upgrade.operations, PICO_W_BLOCKS):
        files = in_use(boot.files)
        assert boot.is_playing and files in (old, new) and not boot.hidden
        outcomes.append(files == new)
    assert outcomes == sorted(outcomes) and set(outcomes) == {False, True}


@pytest.mark.slow
def test_after_the_cable_comes_out_the_next_deploy_finishes(bench, upgrade):
    """The board keeps its power. Between these cuts it passes only through the states above."""
    upgrade.power_on(upgrade.old).commands_left = 10_000
    bench.deploy(**NEW)
    total = 10_000 - bench.board.commands_left
    for commands in sorted({*range(1, total, total // 15), *range(total - 15, total)}):
        upgrade.power_on(upgrade.old).commands_left = commands
        assert bench.deploy(**NEW) == 1
        bench.board.commands_left = None
        assert_next_deploy_finishes(bench, upgrade)


def test_the_releases_signboot_carries_out_todays_journal(upgrade):
    committed = upgrade.states[journal_places(upgrade.states)[0]]
    assert committed["signboot.mpy"] == upgrade.old["signboot.mpy"]
    assert in_use(upgrade.power_on(committed).flash.files) == in_use(upgrade.new)


@pytest.mark.slow
def test_todays_signboot_carries_out_the_journal_of_a_return_to_the_release(release, upgrade):
    (states,) = release.run(["deploy", release.tree / "old", "--text", "H"], files=upgrade.new)
    committed = states[journal_places(states)[0]]
    assert committed["signboot.mpy"] == upgrade.new["signboot.mpy"]
    assert in_use(FakeBoard(Flash(committed)).power_on().flash.files) == in_use(upgrade.old)


@pytest.mark.parametrize(
    "choose", [before_the_boot_file, pytest.param(list, marks=pytest.mark.slow, id="every")]
)
def test_todays_deploy_finishes_on_a_board_where_the_releases_was_cut(
    bench, upgrade, first_deploy, choose
):
    for state in choose(first_deploy):
        upgrade.power_on(state)
        assert_next_deploy_finishes(bench, upgrade)


@pytest.mark.pico
@pytest.mark.slow
def test_the_releases_code_on_a_pico_applies_the_update_and_the_new_show_plays(upgrade):
    """The copying takes the emulator minutes, so it starts from the commit of the journal."""
    committed = upgrade.states[journal_places(upgrade.states)[0]]
    # The image builder makes only folders that hold a file.
    parents = set(map(posixpath.dirname, committed))
    empty = [path for path, data in committed.items() if data is None and path not in parents]
    holders = {f"{path}/holder": b"" for path in empty}
    files = {path: data for path, data in committed.items() if data is not None}
    with Pico(Panel(NEW["sign"]), files | holders) as pico:
        pico.run_until("stpsign: running", timeout_ms=60_000)
        deadline_ns = pico.now_ns + 5e9
        while not pico.panel.picture(pico.now_ns).any():
            assert pico.now_ns < deadline_ns
            pico.run(20)
        assert reading(pico.panel.picture(pico.now_ns)) == "T"
        assert pico.files() == in_use(upgrade.new) | holders
