"""Draws a simulated sign's picture: an array of light from 0 to 1, (h, w) or (h, w, 3).

With `digits=True` each line of the picture is one 7-segment digit: a to g, then the point.
"""

from stpsign_host.render._colours import Picture
from stpsign_host.render._gif import save_gif
from stpsign_host.render._image import image
from stpsign_host.render._terminal import terminal

__all__ = ["Picture", "image", "save_gif", "terminal"]
