"""The PC's time zone, for a sign that gets UTC from the network and names no zone of its own."""

import os
from contextlib import suppress
from datetime import UTC, datetime, timedelta

from stpsign_host.convert.time_zones import fixed_rule, rule_for, zone_of
from stpsign_host.convert.warning_log import log


def local_rule() -> str:
    now = datetime.now(UTC)
    year = [now + timedelta(weeks=week) for week in range(53)]
    offsets = [moment.astimezone().utcoffset() or timedelta() for moment in year]
    path = os.environ.get("TZ", "").lstrip(":") or os.path.realpath("/etc/localtime")
    with suppress(ValueError):
        rule = rule_for(path.rpartition("zoneinfo/")[2])
        if now.astimezone(zone_of(rule)).utcoffset() == offsets[0]:
            return rule
    if len(set(offsets)) > 1:  # as on Windows, which has its own names for zones
        log.warning(
            "the sign's clock will not follow daylight saving: "
            'set timezone in settings.json, such as "Europe/Berlin"'
        )
    return fixed_rule(int(offsets[0].total_seconds()))
