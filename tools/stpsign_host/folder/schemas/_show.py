"""The schema of show.json, from the table of item kinds."""

from collections.abc import Sequence
from typing import Any

from PIL import ImageColor

from stpsign._plan.host import PALETTES
from stpsign_host.convert import tidy_show
from stpsign_host.convert.kinds import (
    COLOURS,
    FILL_SECTIONS,
    KINDS,
    MAX_SPANS,
    MAX_TEXT,
    SHOW_SECTIONS,
)
from stpsign_host.folder.schemas._builder import (
    TIME_OF_DAY,
    Builder,
    Route,
    Rule,
    Schema,
    any_case,
    either,
    listed,
    one_of,
    text_like,
)

_ITEM = ("items", 0)


class ShowBuilder(Builder):
    stem = "show"

    def file(self) -> Schema:
        for name, kind in KINDS.items():
            self.shared(
                f"{name}_item", self.section(_ITEM, kind.rules, [name], kind.help, kind.defaults)
            )
        return self._named_section((), "show")

    def tidy(self, document: Any) -> Any:
        return tidy_show("", document)

    def _named_section(self, route: Route, name: str) -> Schema:
        section = SHOW_SECTIONS[name]
        return self.section(route, section.rules, section.required, section.help)

    def shape_unknown(self, route: Route, *limits: Any) -> Schema:
        """A kind's own check reads a text, such as a pattern or the name of a value."""
        return super().shape_unknown(route, *limits) or self.shape_string(route)

    def shape_item_list(self, route: Route, least: int, most: int) -> Schema:
        is_in_zone = len(route) > 1
        items = [
            {"$ref": f"#/definitions/{name}_item"}
            for name, kind in KINDS.items()
            if not (is_in_zone and kind.has_zones)
        ]
        return listed(either(*items, {"type": "string", "maxLength": MAX_TEXT}), least, most)

    def shape_option_defaults(self, route: Route) -> Schema:
        rules: dict[str, Rule] = {}
        descriptions: dict[str, str] = {}
        defaults: dict[str, Any] = {}
        for kind in reversed(KINDS.values()):
            rules |= {key: rule for key, rule in kind.rules.items() if key not in KINDS}
            descriptions |= kind.help
            defaults |= kind.defaults
        return self.section(route, rules, (), descriptions, defaults)

    def shape_string(self, route: Route, longest: int = MAX_TEXT) -> Schema:
        return self.text(route) | {"maxLength": longest}

    def shape_numeral(self, route: Route) -> Schema:
        return self.shape_string(route) | {"type": ["string", "number"]}

    def shape_file_name(self, route: Route) -> Schema:
        fonts = {"examples": ["built-in", "sans"]} if route[-1] == "font" else {}
        return self.shape_string(route) | fonts

    def shape_clock_pattern(self, route: Route) -> Schema:
        pattern = text_like(rf"[\s\S]*%[\s\S]*|{any_case(['true'])}", 'fields such as "%H:%M"')
        return either(pattern | {"maxLength": MAX_TEXT, "examples": ["%H:%M"]}, {"const": True})

    def shape_weekdays(self, route: Route) -> Schema:
        return either({"type": "string"}, listed({"type": "string"}, 1))

    shape_date_ranges = shape_weekdays

    def shape_time_of_day(self, route: Route) -> Schema:
        return text_like(TIME_OF_DAY, 'a time such as "07:30"') | self.text(route)

    def shape_text_or_spans(self, route: Route, *_check: Any) -> Schema:
        span = either(self.shape_string(route), self._named_section((*route, 0), "span"))
        return either(self.shape_string(route), listed(span, 1, MAX_SPANS))

    def shape_alignment(self, _route: Route, options: Sequence[str]) -> Schema:
        return one_of(options, any_case([*options, "center"]))

    def shape_colour(self, route: Route) -> Schema:
        names = any_case(dict.fromkeys([*COLOURS, *ImageColor.colormap]), "[ _-]?")
        digits = "#([0-9A-Fa-f]{3}[Ff]?|[0-9A-Fa-f]{6}([Ff]{2})?)"
        function = rf"({any_case(['rgb', 'hsl', 'hwb'])})[Aa]? *\(.*\)"
        css = text_like(f"{names}|{digits}|{function}", 'a colour, such as "red" or "#ff8000"')
        levels = listed(self.shape_whole((*route, 0), 0, 255), 3, 3)
        return self.shared("colour", either({"enum": list(COLOURS)}, css, levels))

    def shape_fill(self, route: Route) -> Schema:
        key = str(route[-1])
        section = FILL_SECTIONS[key]
        shapes = [self.shape_colour(route)]
        shapes.append(self.section(route, section.rules, section.required, section.help))
        if key == "colour":
            shapes.append(self.shape_choice(route, ["rainbow"]))
        return self.shared(f"{key}_or_fill", either(*shapes))

    def shape_palette(self, route: Route, most: int) -> Schema:
        colours = listed(self.shape_colour((*route, 0)), 1, most)
        return self.shared("palette", either(self.shape_choice(route, sorted(PALETTES)), colours))

    def shape_when(self, route: Route) -> Schema:
        return self.shared("when", self._named_section(route, "when"))

    def shape_zone_list(self, route: Route, most: int) -> Schema:
        return listed(self._named_section((*route, 0), "zone"), 1, most)

    def shape_box(self, route: Route) -> Schema:
        place, size = (self.numeric((*route, 0), "integer", least) for least in (0, 1))
        boxes = [place, place, size, size], [place, size]
        return either(*(listed(place, len(box), len(box)) | {"items": box} for box in boxes))
