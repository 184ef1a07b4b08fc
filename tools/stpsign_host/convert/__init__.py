"""Turns fonts, images and shows into the files that a board reads."""

from stpsign_host.convert._tidy import tidy_show
from stpsign_host.convert.fonts import convert_font
from stpsign_host.convert.images import convert_image
from stpsign_host.convert.shows import convert_show
from stpsign_host.convert.target import Target

__all__ = ["Target", "convert_font", "convert_image", "convert_show", "tidy_show"]
