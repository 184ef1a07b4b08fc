"""Sets the clock from a time server (RFC 4330)."""

import asyncio
import os

from micropython import const

from ._dns import ask, look_up
from ._link import BackOff

if False:  # for types only
    from stpsign._app_api import Json

    from .._state import State
    from ._wifi import Wifi

_PORT = 123
_INTERVAL_MS = const(3600000)
_FIRST_PAUSE_MS = const(15000)
_FIRST_KISS_PAUSE_MS = const(128000)
_YEAR_2024 = 3913056000  # in seconds since 1900
_SECONDS_TO_2100 = 2398377600


async def keep_time(host: str, wifi: "Wifi", sign_state: "State", state: "Json") -> None:
    back_off = BackOff(_FIRST_PAUSE_MS, _INTERVAL_MS // 4)
    kiss_back_off = BackOff(_FIRST_KISS_PAUSE_MS, 24 * _INTERVAL_MS)
    barred_from = None
    state["ntp"] = "asking"
    while True:
        await wifi.until_up()
        # The server echoes the last field, so random bytes there tell its reply from a forged one.
        query = b"\x23" + bytes(39) + os.urandom(8)
        try:
            ip = await look_up(host, wifi.name_server())  # a pool gives another each time
            answer = b"DENY" if ip == barred_from else await ask(ip, _PORT, query, read_time)
            if answer is None:
                raise OSError("the time server does not answer")
        except OSError as error:
            state["ntp"] = str(error)
            await back_off.pause()
            continue
        if isinstance(answer, bytes):
            state["ntp"] = "the time server says to ask later"
            if answer in (b"DENY", b"RSTR"):
                barred_from, state["ntp"] = ip, "the time server refuses this sign: name another"
            await kiss_back_off.pause()
            continue
        sign_state.set_time(answer)
        state["ntp"] = "set"
        back_off.reset()
        kiss_back_off.reset()
        await asyncio.sleep_ms(_INTERVAL_MS)


def read_time(query: bytes, reply: bytes) -> "int | bytes | None":
    """Seconds since 2024, or the code of a kiss-o'-death; None if it is neither, for `query`."""
    if len(reply) < 48 or reply[24:32] != query[40:] or reply[0] & 7 != 4:
        return None
    if reply[1] == 0:  # the stratum
        return reply[12:16]
    if reply[0] >> 6 == 3 or reply[1] > 15 or reply[40:48] == bytes(8):
        return None
    # The server's count starts again in 2036.
    seconds = (int.from_bytes(reply[40:44], "big") + (reply[44] >> 7) - _YEAR_2024) % (1 << 32)
    return seconds if seconds < _SECONDS_TO_2100 else None
