"""`stpsign init --wifi`: a new network.json, which git is to leave alone."""

import getpass
import json
import re
import sys
import unicodedata
from pathlib import Path
from typing import Any

from stpsign._plan.host import KeyedValueError
from stpsign_host.folder import find_optional, schemas
from stpsign_host.folder.network import NETWORK_FILE, PLACEHOLDERS, checked, new_network

_LONGEST_NAME = 32


def network_for(folder: Path) -> dict[str, Any]:
    """Asks for the Wi-Fi's name and password if there is somebody to ask."""
    if folder.is_dir() and (path := find_optional(folder, NETWORK_FILE)):
        raise ValueError(f"{path} exists, and its token would be lost: edit it, or remove it")
    content = new_network(_name_of(folder))
    while sys.stdin and sys.stdin.isatty() and sys.stdout.isatty():
        try:
            if not (ssid := input("Wi-Fi name (or Enter, to fill it in later): ")):
                break
            wifi = {"ssid": ssid, "password": getpass.getpass("Its password (Enter if none): ")}
            checked(content | {"wifi": wifi})
        except EOFError:
            break
        except KeyedValueError as error:
            print(f"That {error.key[-1]} has the wrong length.")
        else:
            return content | {"wifi": wifi}
    return content


def write_network(folder: Path, content: dict[str, Any]) -> str:
    """Returns what to tell the user."""
    _keep_out_of_git(folder / ".gitignore")
    path = folder / NETWORK_FILE
    path.touch(0o600, exist_ok=False)
    text = json.dumps(schemas.link(folder, NETWORK_FILE) | content, indent=2, ensure_ascii=False)
    path.write_text(text + "\n", encoding="utf-8")
    news = f"Wrote {path}, with a new token. It holds secrets, so .gitignore lists it."
    if content["wifi"] == PLACEHOLDERS:
        news += "\nPut your Wi-Fi's name and password in it."
    return news


def _name_of(folder: Path) -> str:
    plain = unicodedata.normalize("NFKD", folder.resolve().name).encode("ascii", "ignore").decode()
    name = re.sub("[^a-z0-9]+", "-", plain.lower())[:_LONGEST_NAME].strip("-")
    return name if name not in ("", "group") else "sign"


def _keep_out_of_git(path: Path) -> None:
    old = path.read_bytes() if path.exists() else b""
    if NETWORK_FILE.encode() not in old.splitlines():
        end = b"\r\n" if b"\r\n" in old else b"\n"
        with path.open("ab") as file:
            file.write((end if old[-1:] not in b"\n" else b"") + NETWORK_FILE.encode() + end)
