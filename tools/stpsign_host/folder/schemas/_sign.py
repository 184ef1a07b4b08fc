"""The schema of sign.json."""

from collections.abc import Collection, Mapping, Sequence
from itertools import permutations
from typing import Any

from stpsign._plan.host import CHIP_NAMES, MODULES, SIGN_RULES
from stpsign_host.folder._tidy_sign import (
    CHIP_ALIASES,
    PACKAGES,
    PIN_SPELLINGS,
    ROW_DRIVER,
    tidy_sign,
)
from stpsign_host.folder.schemas._builder import (
    Builder,
    Route,
    Rule,
    Rules,
    Schema,
    any_case,
    either,
    listed,
    one_of,
    or_null,
    text_like,
)
from stpsign_host.profiles import all_profiles

_GAPS = r"[\s_\u2013-]*"
_NEEDED = {
    "chip": ("name", "outputs", "pulse_ns", "period_ns", "enable_ns"),
    "module": ("width", "height"),
}
_NEEDED_PINS = ("sdi", "clk", "le", "oe")
# For these, null is the same as leaving the key out.
_MAY_BE_NULL = ("pins", "clock_hz", "vdd", "white_balance", "panel", "cascade_ns")


class SignBuilder(Builder):
    stem = "sign"
    other_spellings = PIN_SPELLINGS

    def file(self) -> Schema:
        needs = [
            _needs(["board"], unless=["pins"]),
            _needs(["chip"], unless=["module"]),
            _needs(["width", "height"], unless=["module", "digits"]),
        ]
        return self.section((), SIGN_RULES) | {"allOf": needs}

    def tidy(self, document: Any) -> Any:
        return tidy_sign(document)

    def descriptions(self, route: Route) -> Mapping[str, str]:
        if route[:1] != ("module",):
            return super().descriptions(route)
        # A module has the sign's own keys, and only some mean something else.
        return {**super().descriptions(route[1:]), **super().descriptions(route)}

    def value(self, route: Route, rule: Rule) -> Schema:
        if route == ("board",):
            titles = [each.title for each in all_profiles()]
            bare = ["".join(filter(str.isalnum, name)) for name in (*rule[1], *titles)]
            return one_of(rule[1], any_case(bare, _GAPS))
        if route == ("row_select",):
            return one_of(rule[1], f"{any_case(rule[1])}|{ROW_DRIVER}")
        schema = super().value(route, rule)
        if route[:-1] == ("pins",) and route[-1] not in _NEEDED_PINS:
            return either(schema, {"enum": [None, []]})
        is_the_chips = route[-2:] == ("chip", "vdd") or route == ("module", "clock_hz")
        return or_null(schema) if route[-1] in _MAY_BE_NULL and not is_the_chips else schema

    def shape_choice(self, route: Route, options: Sequence[Any], *_name: str) -> Schema:
        if tuple(options) == (False, True):
            return either(self.shape_flag(route), self.shape_whole(route, 0, 1))
        return super().shape_choice(route, options)

    def shape_keys_of(self, route: Route, rules: Rules) -> Schema:
        return self.section(route, rules)

    def shape_named_or_described(self, route: Route, rules: Rules) -> Schema:
        if route[-1] == "chip":
            # An order code has letters for the maker before the name, and for the package after.
            names = any_case([*CHIP_NAMES, *CHIP_ALIASES])
            name = one_of(CHIP_NAMES, rf"[A-Za-z]{{0,2}}({names})([-/A-Za-z]\S*)?")
        else:
            bare = [module.replace("-", "") for module in MODULES]
            name = one_of(MODULES, any_case(bare, _GAPS).replace("[xX]", "[xX*\u00d7]"))
        return either(name, self.section(route, rules, _NEEDED[str(route[-1])]))

    def shape_label(self, route: Route) -> Schema:
        if route != ("package",):
            return {"type": ["string", "number"]}
        bare = [package.replace("-", "") for package in PACKAGES]
        return one_of(dict.fromkeys(PACKAGES), any_case(bare, _GAPS))

    def shape_gpio_or_list(self, route: Route, low: int, high: int) -> Schema:
        gpio = self.shape_whole(route, low, high)
        return either(gpio, listed(gpio, 1))

    def shape_gamma_curve(
        self, route: Route, names: Sequence[str], low: float, high: float
    ) -> Schema:
        return either(self.shape_choice(route, names), self.shape_number(route, low, high))

    def shape_colour_order(self, route: Route) -> Schema:
        orders = ["".join(order) for colours in ("rgb", "rg") for order in permutations(colours)]
        return self.shape_choice(route, orders)

    def shape_per_colour(self, route: Route, rule: Rule) -> Schema:
        one = super().value(route, rule)
        return either(one, listed(one, 1, 3))

    def shape_segment_wiring(self, route: Route) -> Schema:
        order = text_like("[a-gA-G.-]*", 'a to g, "." and "-", such as "abcdefg."')
        positions = listed(or_null(self.numeric(route, "integer", 0)), 7, 8)
        return either(order, listed(either(order, positions), 1))

    def shape_three_shares(self, route: Route, low: float, high: float) -> Schema:
        return listed(self.shape_number(route, low, high), 3, 3)

    def shape_panel_size(self, route: Route, *size: int) -> Schema:
        return listed(self.shape_whole(route, 1, max(size)), 2, 2)

    def shape_output_list(self, route: Route, highest: int) -> Schema:
        return listed(self.shape_whole(route, 0, highest))

    def shape_pixel_map(self, route: Route, *size: int) -> Schema:
        pixel = listed(self.shape_whole(route, 0, max(size) - 1), 2, 2)
        return listed(listed(or_null(pixel), 1), 1)

    def shape_pair(self, route: Route, low: float, high: float) -> Schema:
        return listed(self.shape_number(route, low, high), 2, 2)

    def shape_pairs(self, route: Route, low: float, high: float) -> Schema:
        return listed(self.shape_pair(route, low, high))


def _needs(keys: Collection[str], unless: Collection[str]) -> Schema:
    return {"if": {"anyOf": [{"required": [key]} for key in unless]}, "else": {"required": keys}}
