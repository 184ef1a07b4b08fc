"""The rule that the PC makes, as the board reads it, against zoneinfo."""

import io
import re
from datetime import UTC, datetime, timedelta
from importlib import resources
from zoneinfo import ZoneInfo

import pytest

from stpsign._formats.zone import Zone
from stpsign_host.convert import warning_log
from stpsign_host.convert.time_zones import rule_for

EPOCH = datetime(2024, 1, 1, tzinfo=UTC)
WEEK = 7 * 86400
EVERY_ZONE = resources.files("tzdata").joinpath("zones").read_text().split()
AWKWARD = [
    *("Europe/Berlin", "Europe/Dublin", "America/New_York", "America/Nuuk", "America/Santiago"),
    *("Australia/Lord_Howe", "Pacific/Chatham", "Asia/Kathmandu", "Asia/Jerusalem", "Asia/Gaza"),
    *("Africa/Cairo", "Africa/Casablanca", "Antarctica/Troll", "Etc/GMT+12", "UTC"),
]


def first_wrong_day(name, rule, today):
    """Looks each week, and at the second on either side of each change."""
    data = resources.files("tzdata.zoneinfo").joinpath(*name.split("/")).read_bytes()
    zone, board = ZoneInfo.from_file(io.BytesIO(data)), Zone(rule)

    def offset(second):
        return (EPOCH + timedelta(seconds=second)).astimezone(zone).utcoffset().total_seconds()

    start = int((today - EPOCH).total_seconds())
    for week in range(start, start + 261 * WEEK, WEEK):
        before, after = week, week + WEEK
        while after - before > 1 and offset(before) != offset(after):
            middle = (before + after) // 2
            before, after = (middle, after) if offset(middle) == offset(week) else (before, middle)
        for second in (week, before, after):
            if board.offset(second) != offset(second):
                return (EPOCH + timedelta(seconds=second)).date()
    return None


@pytest.mark.parametrize("names", [AWKWARD, pytest.param(EVERY_ZONE, marks=pytest.mark.slow)])
def test_a_rule_is_right_for_five_years_or_until_the_day_of_its_warning(names):
    today, warned = datetime.now(UTC), []
    for name in names:
        with warning_log.collected() as warnings:
            wrong = first_wrong_day(name, rule_for(name), today)
        if warnings:
            warned.append(name)
            said = datetime.fromisoformat(re.search(r"\d+-\d+-\d+", warnings[0])[0]).date()
            assert wrong is None or said <= wrong <= said + timedelta(days=7), name
        else:
            assert wrong is None, name
    assert len(warned) <= len(names) // 5, warned


def test_a_zone_that_follows_the_moon_is_warned_of():
    with warning_log.collected() as warnings:
        rule = rule_for("Africa/Casablanca", datetime(2024, 6, 1, tzinfo=UTC))
    assert "Africa/Casablanca" in warnings[0] and "2025-02-23" in warnings[0]
    assert Zone(rule).offset(200 * 86400) == 3600


@pytest.mark.parametrize("name", [" america/new york", "US/Eastern", "EST5EDT,M3.2.0,M11.1.0"])
def test_a_zone_can_be_named_loosely(name):
    assert rule_for(name) == "EST5EDT,M3.2.0,M11.1.0"
