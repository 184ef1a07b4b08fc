"""The simulated boards, as a rig builds and resets them. Importing them takes a while."""

from stpsign_host.shim._board import Board, forget_drivers
from stpsign_host.shim._clock import Event
from stpsign_host.shim._esp32.board import Esp32Board
from stpsign_host.shim._rp2.board import Rp2Board
from stpsign_host.shim._standard_modules import forget_program

__all__ = ["Board", "Esp32Board", "Event", "Rp2Board", "forget_drivers", "forget_program"]
