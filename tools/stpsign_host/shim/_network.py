"""MicroPython's `network`, as a station. Only a board with a radio can import it."""

from collections.abc import Sequence
from importlib.machinery import ModuleSpec
from types import ModuleType

from stpsign_host.shim import _sockets
from stpsign_host.shim._radio import LOOPBACK, radio_of
from stpsign_host.shim._unmodelled import lacks, module_lacks, refuse
from stpsign_host.shim.active import current_board, find_board

_STATES = ("IDLE", "CONNECTING", "GOT_IP", "NO_AP_FOUND", "WRONG_PASSWORD")
_RP2_CODES = dict(zip(_STATES, (0, 1, 3, -2, -3), strict=True))
_ESP32_CODES = dict(zip(_STATES, (1000, 1001, 1010, 201, 202), strict=True))
_LONGEST_HOSTNAME = 32


def _codes() -> dict[str, int]:
    return _RP2_CODES if current_board().profile.is_rp2 else _ESP32_CODES


@lacks("network", "scan")
class WLAN:
    """What both ports have."""

    IF_STA, IF_AP = 0, 1
    PM_NONE, PM_PERFORMANCE, PM_POWERSAVE = 0, 1, 2

    def __init__(self, interface: int = IF_STA) -> None:
        if interface != self.IF_STA:
            refuse("an access point on the board")
        self._radio = radio_of(current_board())

    def active(self, is_active: bool | None = None) -> bool | None:
        if is_active is None:
            return self._radio.is_on
        self._radio.switch(bool(is_active))
        return None

    def config(self, *asked: str, **settings: int) -> int | None:
        if other := {*asked, *settings} - {"pm"}:
            refuse(f"WLAN.config({other.pop()!r})")
        self._radio.power_saving = settings.get("pm", self._radio.power_saving)
        return self._radio.power_saving if asked else None

    def _join(self, ssid: str, key: str | None, offers_wpa3: bool) -> None:
        if not self._radio.is_on:
            raise OSError("Wifi Not Started")
        self._radio.join(ssid, key or "", offers_wpa3)

    def disconnect(self) -> None:
        self._radio.leave()

    def isconnected(self) -> bool:
        current_board().operate()
        return self._radio.is_joined

    def status(self, what: str | None = None) -> int:
        if what not in (None, "rssi"):
            raise ValueError("unknown status param")
        current_board().operate()
        return self._radio.access_point.signal if what else _codes()[self._radio.status()]

    def ifconfig(self) -> tuple[str, ...]:
        """The address, mask, gateway and name server."""
        joined = LOOPBACK, "255.0.0.0", LOOPBACK, LOOPBACK
        return joined if self._radio.is_joined else ("0.0.0.0",) * 4

    def ipconfig(self, *asked: str, **settings: object) -> object:
        address, mask, gateway, _ = self.ifconfig()
        known = {"addr4": (address, mask), "gw4": gateway, "dhcp4": True}
        return _setting("WLAN.ipconfig", known, asked, settings)


class Cyw43Wlan(WLAN):
    """A Pico W's. It offers WPA3 only when it is told to, and then nothing else."""

    SEC_OPEN, SEC_WPA_WPA2, SEC_WPA3, SEC_WPA2_WPA3 = 0, 0x400006, 0x1000004, 0x1400004

    def connect(self, ssid: str, key: str | None = None, *, security: int = -1) -> None:
        self._join(ssid, key, security in (self.SEC_WPA3, self.SEC_WPA2_WPA3))

    def deinit(self) -> None:
        self._radio.power_off()


class Esp32Wlan(WLAN):
    SEC_OPEN, SEC_WPA_WPA2, SEC_WPA3, SEC_WPA2_WPA3 = 0, 4, 6, 7

    def connect(self, ssid: str, key: str | None = None) -> None:
        self._join(ssid, key, offers_wpa3=True)


def ipconfig(*asked: str, **settings: object) -> object:
    return _setting("network.ipconfig", {"dns": WLAN().ifconfig()[3]}, asked, settings)


def _setting(
    function: str, known: dict[str, object], asked: Sequence[str], settings: dict[str, object]
) -> object:
    if settings:
        refuse(f"{function}({next(iter(settings))}=...)")
    if len(asked) != 1:
        raise TypeError("must query one param")
    if asked[0] not in known:
        raise ValueError("unexpected key")
    return known[asked[0]]


def hostname(name: str | None = None) -> str | None:
    radio = radio_of(current_board())
    if name is None:
        return radio.hostname
    if len(name) > _LONGEST_HOSTNAME:
        raise ValueError
    radio.hostname = name
    return None


def country(code: str | None = None) -> str | None:
    radio = radio_of(current_board())
    if code is None:
        return radio.country
    if len(code) != 2:
        raise ValueError
    radio.country = code
    return None


class Finder:
    """Late in `sys.meta_path`, so that a project's own `network` comes first."""

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        board = find_board() if name == "network" else None
        return ModuleSpec(name, self) if board and board.profile.has_radio else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        _sockets.extend()
        vars(module).update(
            {f"STAT_{state}": code for state, code in _codes().items()},
            WLAN=Cyw43Wlan if current_board().profile.is_rp2 else Esp32Wlan,
            STA_IF=WLAN.IF_STA,
            AP_IF=WLAN.IF_AP,
            hostname=hostname,
            country=country,
            ipconfig=ipconfig,
            __getattr__=module_lacks("network", "LAN PPP"),
            # With a file, it is forgotten with the program: the next board may have no radio.
            __file__="<the board's network module>",
        )
