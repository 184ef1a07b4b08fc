"""A picture or an animation."""

from .._errors import choice
from .._scenes import SHORTEST_FRAME_MS, Pace, duration_ms, ms_until, soon
from . import ANY_ITEM, WRITING, Kind, file_name

if False:  # for types only
    from .._plan.keys import Json
    from .._scenes import Steps
    from .._scenes.stage import Stage
    from ..image import Image


class Picture(Kind):
    rules = dict(
        ANY_ITEM,
        image=(file_name,),
        blink=WRITING["blink"],
        fit=(choice, ("contain", "cover", "stretch", "none")),
        dither=(choice, ("auto", "diffuse", "ordered", "none")),
        ink=(choice, ("auto", "light", "dark", "shape")),
    )
    defaults = {"fit": "contain", "dither": "auto", "ink": "auto"}
    file_key = "image"

    def check_on(self, stage: "Stage", settings: "Json", height: int) -> str:
        with _open(stage, settings) as image:
            image.check(stage.sign)
        return ""

    def play(self, stage: "Stage", where: str, settings: "Json") -> "Steps":
        """An animation always plays to its end, as often as it takes to fill the item's time."""
        sign, left, blinks = stage.sign, duration_ms(settings), settings["blink"]
        with _open(stage, settings) as image:
            is_still, pace = image.frames == 1, None
            is_whole = (image.width, image.height) == (sign.width, sign.height) and not blinks
            is_new = stage.begin((where, settings) if is_still else None, settings["transition"])
            while left > 0:
                for _ in range(image.frames):
                    milliseconds = 0
                    if is_new:
                        milliseconds = _draw(stage, image)
                        if not (blinks and pace):
                            yield from stage.present(image.rgb888 if is_whole else None)
                    milliseconds = left if is_still else max(milliseconds, SHORTEST_FRAME_MS)
                    pace = pace or Pace()  # from the end of the transition
                    if blinks:
                        yield from _blink(stage, pace, pace.after(milliseconds))
                    else:
                        yield pace.after(milliseconds)
                    left -= milliseconds

    if False:  # on the PC only
        help = {
            "image": "A picture or SVG in the folder, still or animated.",
            "fit": "How the picture is scaled to its box.",
            "dither": "How shades that the sign lacks are made from those that it has.",
            "ink": "What of a picture is lit, on a sign with one colour of LED.",
        }
        converted_keys = ("fit", "dither", "ink")
        ram_advice = "remove the image"

        def modules(self, settings: "Json", canvas: str) -> list[str]:
            return ["image", "_pixels.thumb"]  # the kernels of ARM, on which RAM is measured

        def canvases(self, settings: "Json", canvas: str) -> int:
            return int(settings["blink"])

        def file_buffers(self, data: bytes) -> list[int]:
            """As `Image` makes them: a frame, and its packed form. A palette needs a third."""
            import struct

            from .._formats.assets import IMAGE_HEADER

            _, _, bits, width, height, _ = struct.unpack_from(IMAGE_HEADER, data)
            if bits in (1, 8, 24):
                return [(width * bits + 7) // 8 * height] * 2
            pixels = width * height
            return [768 + pixels, max(768 + pixels, 2 * pixels), 3 * pixels]


def _open(stage: "Stage", settings: "Json") -> "Image":
    from ..image import Image

    return Image(stage.path(settings["image"]))


def _draw(stage: "Stage", image: "Image") -> int:
    sign = stage.sign
    x, y = (sign.width - image.width) // 2, (sign.height - image.height) // 2
    milliseconds = image.draw(sign, x, y)
    if image.width < sign.width or image.height < sign.height:
        # Only now, so that a faulty image leaves the canvas as the LEDs show it.
        for top, height in (0, y), (y + image.height, sign.height):
            sign.fill_rect(0, top, sign.width, height, stage.paper)
        for left, width in (0, x), (x + image.width, sign.width):
            sign.fill_rect(left, 0, width, sign.height, stage.paper)
    return milliseconds


def _blink(stage: "Stage", pace: Pace, until: int) -> "Steps":
    picture = bytes(stage.sign.buffer)
    while True:
        if not pace.is_lit():
            stage.sign.fill(stage.paper)
        stage.is_changed = True
        try:
            yield soon(min(pace.blink_ms(), ms_until(until)))
        finally:
            stage.sign.buffer[:] = picture
        if ms_until(until) <= 0:
            return


KIND = Picture()
