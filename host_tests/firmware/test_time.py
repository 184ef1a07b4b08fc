from asyncio import sleep
from pathlib import Path

import machine
import pytest

from fake_board import run_firmware, write_folder
from sign_samples import STATIC, show_of
from stpsign._formats.clock import to_seconds
from stpsign_host.shim import RegisterMap

DS3231 = {"ds3231": {"sda": 16, "scl": 17}}
SYDNEY = {"timezone": "AEST-10AEDT,M10.1.0,M4.1.0/3"}
# 21:45:30 on Friday 2027-12-31, as figure 1 of the datasheet lays it out.
REGISTERS = bytes.fromhex("30 45 21 05 31 12 27")
READING = (2027, 12, 31, 4, 21, 45, 30)
CONTROL, STATUS = 0x0E, 0x0F


class Chip(RegisterMap):
    """Its time stands still."""

    def __init__(self, time=REGISTERS, status=0x08):
        super().__init__({0: time, CONTROL: 0x9C, STATUS: status}, size=0x13)
        self.times_written = []

    def write(self, data):
        if data[0] == 0 and data[1:]:
            self.times_written.append(data[1:])
        super().write(data)


def now():
    return machine.RTC().datetime()[:7]


def log():
    return Path("sign/log.txt").read_text()


def test_the_schedule_and_the_log_keep_local_time(start):
    settings = SYDNEY | {"schedule": {"8:00": 0.8, "20:00": 0.1}}
    rig = start(show={"items": [{"image": "gone.sti"}, {"text": "Hi"}]}, settings=settings)
    machine.RTC().datetime((*READING, 0))
    assert run_firmware(rig, 100, lambda: rig.run(2).pixels.max()) == pytest.approx(0.8, abs=0.01)
    assert "2028-01-01 08:45 " in log()


@pytest.mark.parametrize(
    ("hours", "hour"), [(0x21, 21), (0x69, 21), (0x49, 9), (0x52, 0), (0x72, 12)]
)
def test_the_chip_sets_the_clock_after_a_power_cut(start, hours, hour):
    rig = start(show=show_of("Hi"), settings=DS3231 | {"schedule": {"7:00": 1}})
    chip = rig.board.i2c[16, 0x68] = Chip()
    chip[2] = hours
    assert run_firmware(rig, 100, now) == (*READING[:4], hour, 45, 30)
    assert not chip.times_written and not Path("sign/log.txt").exists()


@pytest.mark.parametrize(
    ("time", "status"),
    [(REGISTERS, 0x88), (bytes.fromhex("00000001010100"), 0), (bytes.fromhex("00000001310227"), 0)],
)
def test_a_time_that_the_chip_has_lost_is_not_believed(start, time, status):
    rig = start(settings=DS3231)
    rig.board.i2c[0x68] = Chip(time, status)
    assert run_firmware(rig, 100, now)[0] == 2021 and "check its battery" in log()


def test_a_clock_that_was_set_before_the_start_goes_to_the_chip(start):
    rig = start(settings=DS3231)
    chip = rig.board.i2c[0x68] = Chip(bytes(7), 0x88)
    machine.RTC().datetime((*READING, 0))
    run_firmware(rig, 100)
    run_firmware(rig, 100)
    assert chip.times_written == [REGISTERS] and (chip[CONTROL], chip[STATUS]) == (0x1C, 0x08)


def test_the_chip_takes_each_setting_and_corrects_the_boards_drift(start, drive):
    rig = start(show=show_of("Hi"), settings=DS3231 | SYDNEY)
    chip = rig.board.i2c[0x68] = Chip()

    async def script(state):
        state.set_time(to_seconds(2028, 2, 29, 1, 2, 3))
        assert chip.times_written == [bytes.fromhex("03 02 01 02 29 02 28")]
        await sleep(5.5)
        machine.RTC().datetime((*READING, 0))
        await sleep(1)
        assert chip.times_written[1:] == [REGISTERS]
        await sleep(54)
        assert now() == READING and len(chip.times_written) == 2

    drive(rig, script)


def test_a_chip_that_is_missing_is_logged_and_looked_for_again(start, drive):
    rig = start(show=show_of("Hi"), settings=DS3231)

    async def script(_commands):
        assert "DS3231: no answer" in log()
        rig.board.i2c[0x68] = Chip()
        await sleep(60.5)
        assert now() == READING

    drive(rig, script)


def test_a_played_folder_gets_a_chip_that_keeps_time(sign_rig, tmp_path):
    folder = write_folder(tmp_path, STATIC, show=show_of("Hi"), settings=DS3231)
    player = sign_rig.play(folder, at="2027-12-31 23:59:30")
    player.run(30)
    machine.RTC().datetime((2021, 1, 1, 4, 0, 0, 0, 0))
    player.run(31.5)
    assert now() == (2028, 1, 1, 5, 0, 0, 31)
