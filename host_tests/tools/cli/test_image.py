import dataclasses
import re
import struct
from collections import Counter
from pathlib import Path

import pytest

from command_bench import bench  # noqa: F401
from fake_board import packed_modules, write_folder
from networked import NETWORK, TOKEN, WIRELESS
from sign_samples import DIGITS, STATIC, reading, show_of
from stpsign_host import flash_image
from stpsign_host.board import uf2
from stpsign_host.profiles import load_profile

# ruff: noqa: F811
FLASH = 0x10000000
# From the Pico SDK's boot/uf2.h.
RP2040, ABSOLUTE, RP2350_ARM, RP2350_RISCV = 0xE48BFF56, 0xE48BFF57, 0xE48BFF59, 0xE48BFF5A
E10_BLOCK = struct.pack(
    "<8I256sI216xI",
    *(0x0A324655, 0x9E5D5157, 0xA000, 0x10FFFF00, 256, 0, 2, ABSOLUTE),
    *(b"\xef" * 256, 0x9957E304, 0x0AB16F30),
)
PICO2 = STATIC | {"board": "pico2"}


def micropython_image(
    board=b"pico", version=b"v1.28.0", kib=1408, device=b"MicroPython", family=RP2040
):
    """Only the binary info that the Pico SDK would lay out, in a sector and a half."""
    header, flash_kib = (0x1D4, 2048) if family == RP2040 else (0x3E8, 4096)
    code = bytearray(b"\x55" * 6144)
    struct.pack_into("<5I", code, header, 0x7188EBF2, FLASH + 0x400, FLASH + 0x40C, 0, 0xE71AA390)
    struct.pack_into("<3I", code, 0x400, FLASH + 0x500, FLASH + 0x520, FLASH + 0x540)
    struct.pack_into("<H2sII", code, 0x500, 6, b"RP", 0x11A9BC3A, FLASH + 0x600)
    struct.pack_into("<H2sII", code, 0x520, 6, b"RP", 0xB63CFFBB, FLASH + 0x640)
    start = FLASH + (flash_kib - kib) * 1024
    struct.pack_into("<H2sIII", code, 0x540, 7, b"MP", FLASH + 0x680, start, kib * 1024)
    struct.pack_into("64s64s64s", code, 0x600, version, board, device)
    return flash_image.write_uf2({FLASH: bytes(code)}, family)


def rp2350_image(board=b"pico2", kib=3072, family=RP2350_ARM):
    return E10_BLOCK + micropython_image(board, kib=kib, family=family)


def make(bench, firmware, *options, sign=STATIC):
    Path("in.uf2").write_bytes(firmware)
    folder = write_folder("folder", sign, show=show_of("Hi"))
    return bench.run("image", folder, "--firmware", "in.uf2", "--out", "out.uf2", *options)


def files_in_image(kib, flash_kib=2048):
    pages = flash_image.parse_uf2(Path("out.uf2").read_bytes()).chunks
    addresses = range(FLASH + (flash_kib - kib) * 1024, FLASH + flash_kib * 1024, 256)
    return flash_image.read_filesystem(b"".join(pages[address] for address in addresses))


@pytest.mark.parametrize(("board", "kib"), [("pico", 1408), ("pico_w", 848)])
def test_the_image_holds_micropython_and_what_deploy_would_copy(bench, board, kib):
    firmware, sign = micropython_image(board.encode(), kib=kib), STATIC | {"board": board}
    assert make(bench, firmware, "--text", "T", sign=sign) == 0
    assert "drive RPI-RP2." in bench.out
    pages = flash_image.read_uf2(Path("out.uf2").read_bytes())
    assert flash_image.read_uf2(firmware).items() <= pages.items()
    assert set(Counter(address // 4096 for address in pages).values()) == {16}  # RP2040-E14

    bench.plug_in(files_in_image(kib)).play_firmware(bench.rig)
    assert bench.run("deploy", "folder", "--text", "T", "--verify") == 0
    assert "up to date" in bench.out and reading(bench.board.art) == "T"


@pytest.mark.parametrize("e10_block", [E10_BLOCK, b""], ids=["with E10's block", "without"])
def test_a_pico_2_image_keeps_its_family_and_its_first_block(bench, e10_block):
    firmware = micropython_image(b"pico2", kib=3072, family=RP2350_ARM)
    assert make(bench, e10_block + firmware, "--text", "T", sign=PICO2) == 0
    assert "3072 KiB" in bench.out and "drive RP2350." in bench.out
    made = Path("out.uf2").read_bytes()
    assert made.startswith(e10_block)
    # The boot ROM restarts the board once it has counted this many blocks of one family.
    headers = list(struct.iter_unpack("<20x3I480x", made[len(e10_block) :]))
    assert headers == [(number, len(headers), RP2350_ARM) for number in range(len(headers))]
    pages = flash_image.parse_uf2(made).chunks
    assert flash_image.parse_uf2(firmware).chunks.items() <= pages.items()
    files = files_in_image(3072, 4096)
    assert '"T"' in files["sign/message.json"].decode()
    architectures = {data[2] >> 2 for data in packed_modules(files).values()}
    assert architectures == {0, 7}  # bytecode, and armv7emsp

    assert make(bench, made, sign=PICO2) == 0
    assert "sign/message.json" not in files_in_image(3072, 4096)


def test_a_pico_2_w_needs_only_its_profile():
    profile = dataclasses.replace(load_profile("pico2"), name="pico2_w")
    firmware = uf2.read_firmware(rp2350_image(b"pico2_w", kib=2560))
    uf2.check_firmware(firmware, profile, any_board=False)
    assert firmware.filesystem == range(FLASH + 1536 * 1024, FLASH + 4096 * 1024)
    with pytest.raises(ValueError, match='set board to "pico2"'):
        uf2.check_firmware(uf2.read_firmware(rp2350_image()), profile, any_board=False)


@pytest.mark.parametrize(
    ("firmware", "sign", "words"),
    [
        (micropython_image(), PICO2, 'for an RP2040, .* has an RP2350: .* set board to "pico"'),
        (rp2350_image(), STATIC, 'for an RP2350, .* has an RP2040: .* set board to "pico2"'),
        (rp2350_image(b"feather"), STATIC, "set board to one with an RP2350"),
        (rp2350_image(family=RP2350_RISCV), PICO2, "RISC-V build, .* no RISCV in its name"),
        (rp2350_image(family=RP2350_RISCV), STATIC, "for an RP2350, .* has an RP2040"),
        (rp2350_image(family=0x55114460), PICO2, "not MicroPython for an RP2040 or RP2350"),
        (micropython_image() + rp2350_image(), PICO2, "joins several images"),
        (rp2350_image()[:-512], PICO2, "cut short, to 23 of its 24 blocks"),
        (E10_BLOCK, PICO2, "cut short"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_any_board_excuses_no_image_that_could_not_run(bench, firmware, sign, words):
    assert make(bench, firmware, "--any-board", sign=sign) == 1 and re.search(words, bench.error())
    assert not Path("out.uf2").exists()


def test_the_emulated_pico_takes_no_rp2350_image():
    with pytest.raises(ValueError, match="not for an RP2040"):
        flash_image.read_uf2(rp2350_image())


def test_an_image_can_be_made_from_an_earlier_one(bench):
    make(bench, micropython_image(), "--text", "T")
    assert make(bench, Path("out.uf2").read_bytes()) == 0
    assert "sign/message.json" not in files_in_image(1408)


@pytest.mark.parametrize(
    ("firmware", "sign"),
    [(micropython_image(b"feather"), STATIC), (rp2350_image(b"feather"), PICO2)],
    ids=["RP2040", "RP2350"],
)
def test_another_makers_board_needs_a_flag(bench, firmware, sign):
    assert make(bench, firmware, sign=sign) == 1 and "--any-board" in bench.error()
    assert make(bench, firmware, "--any-board", sign=sign) == 0


@pytest.mark.parametrize(
    ("firmware", "words"),
    [
        (micropython_image(b"pico_w"), 'set board to "pico_w"'),
        (micropython_image(version=b"v1.22.2"), "1.22.2: install 1.27"),
        (micropython_image(device=b"Other"), "not MicroPython"),
        (micropython_image(kib=4096), "not MicroPython"),
        (micropython_image(kib=64), "KiB: use fewer or smaller assets; the largest file is "),
        (micropython_image()[:1024], "cut short, to 2 of its 24 blocks"),
        (micropython_image()[:-512], "cut short, to 23 of"),
        (micropython_image()[:-512] + micropython_image()[:512], "cut short, to 23 of"),
        (micropython_image()[:-1], "cut short"),
        (b"", "cut short"),
        (flash_image.write_uf2({0x20000000: b"in RAM"}), "not MicroPython"),
        (b"<html>", "not a UF2"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_the_wrong_firmware_is_refused(bench, firmware, words):
    assert make(bench, firmware) == 1 and words in bench.error()
    assert not Path("out.uf2").exists()


def test_another_family_of_board_is_sent_to_deploy(bench):
    assert make(bench, micropython_image(), sign=DIGITS) == 1 and "stpsign deploy" in bench.error()


def test_the_firmware_file_is_never_overwritten(bench):
    assert make(bench, micropython_image(), "--out", "in.uf2") == 1
    assert Path("in.uf2").read_bytes() == micropython_image()


def test_a_missing_firmware_file(bench):
    assert make(bench, b"", "--firmware", "x.uf2") == 1 and "x.uf2 does not exist" in bench.error()


def test_an_example_with_a_message_that_starts_with_a_dash(bench):
    Path("in.uf2").write_bytes(micropython_image())
    options = "--text", "-5°C", "--firmware", "in.uf2", "--out", "out.uf2"
    assert bench.run("image", "banner", *options) == 0
    files = files_in_image(1408)
    assert "-5°C" in files["sign/message.json"].decode()


def test_an_image_with_a_network_warns_of_its_secrets(bench):
    write_folder("folder", STATIC, network=NETWORK)
    assert make(bench, micropython_image(b"pico_w", kib=848), sign=WIRELESS) == 0
    assert "out.uf2 holds the token and passwords" in bench.err
    assert TOKEN not in bench.out + bench.err
    files = files_in_image(848)
    assert {"sign/network.json", "lib/microdot.mpy"} < files.keys()


def test_the_excess_that_is_named_is_what_must_go():
    files = {"sign/big.sti": bytes(200_000), "sign/small.sti": bytes(9000)}
    with pytest.raises(ValueError, match=r"by about (\d+) KiB: .* big.sti, at 195 KiB") as caught:
        flash_image.build_filesystem(files, 128 * 1024)
    excess = int(re.findall(r"about (\d+)", str(caught.value))[0])
    flash_image.build_filesystem(files, (128 + excess) * 1024)
    with pytest.raises(ValueError, match="do not fit"):
        flash_image.build_filesystem(files, (128 + excess - 4) * 1024)
