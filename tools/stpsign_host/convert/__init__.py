"""Turns fonts, images and shows into the files that a board reads."""

from stpsign_host.convert._arranging import arranged_message, stands_still
from stpsign_host.convert._depth import SignTarget
from stpsign_host.convert._placed import Placed, placed_items
from stpsign_host.convert._segments import digits_in
from stpsign_host.convert._tidy import composed, tidy_show
from stpsign_host.convert._writing import Names, changing_texts
from stpsign_host.convert.fonts import convert_font
from stpsign_host.convert.images import convert_image
from stpsign_host.convert.shows import convert_show
from stpsign_host.convert.target import Target

__all__ = [
    "Names",
    "Placed",
    "SignTarget",
    "Target",
    "arranged_message",
    "changing_texts",
    "composed",
    "convert_font",
    "convert_image",
    "convert_show",
    "digits_in",
    "placed_items",
    "stands_still",
    "tidy_show",
]
