"""Reads a sign folder as people save it, and gives it in the form that a board takes."""

from stpsign_host.folder._document import Document
from stpsign_host.folder._encoding import read_text, rewritten
from stpsign_host.folder._loader import (
    SignFolder,
    find_optional,
    find_sign,
    load_folder,
    load_sign,
    show_sources,
    target_of,
)
from stpsign_host.folder._local_zone import local_rule
from stpsign_host.folder._tidy_settings import tidy_settings
from stpsign_host.folder._tidy_sign import tidy_sign

__all__ = [
    "Document",
    "SignFolder",
    "find_optional",
    "find_sign",
    "load_folder",
    "load_sign",
    "local_rule",
    "read_text",
    "rewritten",
    "show_sources",
    "target_of",
    "tidy_settings",
    "tidy_sign",
]
