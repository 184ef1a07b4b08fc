"""network.json as people type it. It holds secrets, so nothing here quotes what it finds there."""

import difflib
import secrets
import sys
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from stpsign._plan.host import KeyedValueError
from stpsign_host import shim
from stpsign_host.convert.spellings import each, plain, with_tidy_keys
from stpsign_host.folder._document import Document
from stpsign_host.folder._loader import find_optional
from stpsign_host.profiles import Profile, all_profiles

if TYPE_CHECKING:
    from signapp.net.config import Network

NETWORK_FILE = "network.json"
PLACEHOLDERS = {"ssid": "YOUR WI-FI NAME", "password": "YOUR WI-FI PASSWORD"}
OTHER_SPELLINGS = {"username": "user"}

_EXACT = ("name", "token", "ssid", "password", "user", "groups")
_OTHER_KEYS = ("format", "wifi", "country", "mqtt", "host", "port", "discovery", "ntp", "ddp")
_TOKEN_BYTES = 16


@dataclass(frozen=True)
class NetworkFile:
    """`content` is in the board's form, and `network` is what the board makes of it."""

    content: dict[str, Any] = field(repr=False)
    network: "Network"
    warnings: list[str]


def read_network(folder: Path, profile: Profile | None = None) -> NetworkFile | None:
    """The folder's network.json, if it has one. The board of `profile` must have a radio."""
    path = find_optional(folder, NETWORK_FILE)
    if path is None:
        return None
    document = Document(path)
    with document.blamed():
        content = tidy_network(document.value)
        network = checked(content)
        if profile:
            check_radio(profile)
    warnings = [
        f"{document.place_of(('wifi', key))}: wifi {key} is still a placeholder, so the sign "
        "cannot join: put your network's there"
        for key, placeholder in PLACEHOLDERS.items()
        if content["wifi"].get(key) == placeholder
    ]
    if profile and not profile.is_rp2 and content["wifi"].get("country"):
        warnings.append(
            f"{document.place_of(('wifi', 'country'))}: MicroPython on the {profile.title} ignores "
            "wifi country: remove it, and keep the network on a channel from 1 to 11"
        )
    return NetworkFile({"format": 1, **content}, network, warnings)


def tidy_network(document: Any) -> Any:
    return _tidy("the file", document)


def new_network(name: str) -> dict[str, Any]:
    token = secrets.token_hex(_TOKEN_BYTES)
    return {"format": 1, "name": name, "token": token, "wifi": dict(PLACEHOLDERS)}


def checked(content: Any) -> "Network":
    shim.install()
    from signapp.net.config import Network

    try:
        return Network(content)
    except KeyedValueError as error:
        if error.kind != "unknown" or _is_misspelt(str(error.key[-1])):
            raise
        problem = f"{error.key[0] if error.key[1:] else 'the file'} has an unknown key"
        raise KeyedValueError(problem, error.fix, error.key, error.kind) from None


def local_name(name: str) -> str:
    """What a sign of this name answers to."""
    return name.replace("_", "-") + ".local"


def check_radio(profile: Profile, choose: str = "set board in sign.json to") -> None:
    if not profile.has_radio:
        names = [other.name for other in all_profiles() if other.has_radio]
        raise ValueError(f"the {profile.title} has no Wi-Fi: {choose} one of {', '.join(names)}")


def warn_if_no_radio(profile: Profile) -> None:
    try:
        check_radio(profile)
    except ValueError as error:
        print("warning:", error, file=sys.stderr)


def _is_misspelt(key: str) -> bool:
    """Any other unknown key may be a password in the wrong place."""
    return key.isalpha() and bool(difflib.get_close_matches(key, _EXACT + _OTHER_KEYS, cutoff=0.75))


def _tidy(key: str, value: Any, *route: str) -> Any:
    if isinstance(value, dict) and len(route) < 2:
        tidy = with_tidy_keys(key, value, OTHER_SPELLINGS, route)
        return {name: _tidy(name, item, *route, name) for name, item in tidy.items()}
    if key in _EXACT:  # digits are often left without their quotes
        return each(lambda text: str(text) if type(text) is int else text, value)
    if key in ("host", "country") and isinstance(value, str):
        return value.strip()
    return plain(value)
