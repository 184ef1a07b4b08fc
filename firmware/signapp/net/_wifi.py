"""Joins the access point, and joins it again for ever."""

import asyncio

from micropython import const

from ._link import BackOff

if False:  # for types only
    from typing import Any

    from stpsign._app_api import Json

    from .config import Network

_POLL_MS = 250
_POLLS_TO_JOIN = const(80)
_POLLS_TO_FAIL = const(40)
_POLLS_A_SIGNAL = const(20)
_FIRST_PAUSE_MS = 1000
_LONGEST_PAUSE_MS = const(30000)
_REFUSED = const("the network refused the password")


class Wifi:
    def __init__(self, config: "Network", state: "Json") -> None:
        try:
            import network
        except ImportError:
            state["wifi"] = "this board, or its MicroPython, has no Wi-Fi"
            raise OSError(state["wifi"])
        self._network: "Any" = network
        self._credentials, self._state = (config.ssid, config.password), state
        state["wifi"] = "joining"
        self._wlan: "Any" = network.WLAN(network.STA_IF)
        wlan, name = self._wlan, config.name.replace("_", "-")
        # Keywords for connect(). An ESP32 finds the security by itself, and a Pico W must be told.
        self._securities: "list[Json]" = [{}]
        if hasattr(wlan, "deinit"):  # a Pico W's radio
            if config.password:
                self._securities.append({"security": wlan.SEC_WPA3})
            # It takes its name and country only as it starts, and it runs on through a soft reset.
            if (network.hostname(), network.country()) != (name, config.country):
                wlan.deinit()
        network.country(config.country)
        network.hostname(name)
        wlan.active(True)
        wlan.config(pm=wlan.PM_NONE)  # a dozing radio stops answering

    def is_up(self) -> bool:
        return bool(self._wlan.isconnected())

    async def until_up(self) -> None:
        while not self.is_up():
            await asyncio.sleep_ms(_POLL_MS)

    def name_server(self) -> str:
        return str(self._network.ipconfig("dns"))

    async def run(self) -> None:
        back_off, state = BackOff(_FIRST_PAUSE_MS, _LONGEST_PAUSE_MS), self._state
        while True:
            try:
                problem = await self._join()
            except OSError as error:
                problem = "the radio failed (%s)" % error
            if not problem:
                back_off.reset()
                await self._stay()
            state.update(wifi=problem or "the link was lost", address=None, signal=None)
            await back_off.pause()

    async def _join(self) -> "str | None":
        """Tries each kind of security, first the one that last worked. Returns why none did."""
        problem = None
        for _ in self._securities:
            found = await self._attempt(self._securities[0])
            if self.is_up():
                return None
            problem = problem if problem == _REFUSED else found or problem
            self._securities.reverse()
        return problem or "the network gave no address: check the password, and its DHCP server"

    async def _attempt(self, security: "Json") -> "str | None":
        """Returns the fault, if the radio names one."""
        wlan, network = self._wlan, self._network
        # A link from before a restart may be to another network, and an ESP32 that is still
        # trying refuses to connect.
        wlan.disconnect()
        await asyncio.sleep_ms(_POLL_MS)
        wlan.connect(*self._credentials, **security)
        problems = {
            network.STAT_WRONG_PASSWORD: _REFUSED,
            network.STAT_NO_AP_FOUND: "the network is not in range: check the ssid, and 2.4 GHz",
        }
        for poll in range(_POLLS_TO_JOIN):
            await asyncio.sleep_ms(_POLL_MS)
            if self.is_up():
                return None
            if problem := problems.get(wlan.status()):
                self._state["wifi"] = problem
                # An ESP32 reports the last attempt's failure during this one, so each gets time.
                if poll > _POLLS_TO_FAIL // len(self._securities):
                    break
        return problem

    async def _stay(self) -> None:
        polls = 0
        while self.is_up():
            if not polls:
                self._state.update(wifi="joined", address=self._wlan.ipconfig("addr4")[0])
                try:
                    self._state["signal"] = self._wlan.status("rssi")
                except OSError:  # the link has just gone
                    pass
            polls = (polls + 1) % _POLLS_A_SIGNAL
            await asyncio.sleep_ms(_POLL_MS)
