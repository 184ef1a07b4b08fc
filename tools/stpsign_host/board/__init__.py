"""Talking to a board through mpremote, and putting a sign on it."""

from stpsign_host.board._checkup import Checkup, Fault, Findings, read_log, read_sign_file
from stpsign_host.board._connection import Board, FlashFullError, connect
from stpsign_host.board._connectors import describe_connector
from stpsign_host.board._deploy import deploy
from stpsign_host.board._doctor import Doctor, compare_versions
from stpsign_host.board._identity import dotted
from stpsign_host.board._live import connect_live
from stpsign_host.board._ports import BoardError
from stpsign_host.board._sign_edit import Changes, edit_sign_file
from stpsign_host.board._simulated import connect_simulated
from stpsign_host.board._wiring import describe_wiring

__all__ = [
    "Board",
    "BoardError",
    "Changes",
    "Checkup",
    "Doctor",
    "Fault",
    "Findings",
    "FlashFullError",
    "compare_versions",
    "connect",
    "connect_live",
    "connect_simulated",
    "deploy",
    "describe_connector",
    "describe_wiring",
    "dotted",
    "edit_sign_file",
    "read_log",
    "read_sign_file",
]
