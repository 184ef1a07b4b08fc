"""Every item of a show, those in zones too, with the part of the sign that it has."""

from dataclasses import replace
from typing import Any, NamedTuple

from stpsign._plan.host import show_file, show_survey
from stpsign_host.convert.kinds import Needs, kind_of, needs_of, writer_of
from stpsign_host.convert.spellings import Route
from stpsign_host.convert.target import Target

Settings = dict[str, Any]


class Placed(NamedTuple):
    place: str  # what errors call it
    route: Route  # the keys that lead to it
    item: Settings  # as it was written
    settings: Settings  # checked, with the defaults filled in
    target: Target

    @property
    def kind(self) -> str:
        return str(self.settings["kind"])

    @property
    def zone(self) -> Route:
        """The keys that lead to its zone, if it is in one."""
        return self.route[:4] if "zones" in self.route else ()

    @property
    def space(self) -> str:
        """What an error calls its part of the sign."""
        return "box" if self.zone else "sign"

    @property
    def has_words(self) -> bool:
        return kind_of(self.settings).has_words

    @property
    def has_changing_words(self) -> bool:
        return self.has_words and writer_of(self.settings).can_change

    @property
    def names_shown(self) -> set[str]:
        """Which of the settings' "days" and "months"."""
        return writer_of(self.settings).names_shown(self.settings) if self.has_words else set()

    @property
    def needs(self) -> Needs:
        return needs_of(self.settings, self.target.kind)


def placed_items(name: str, show: Any, target: Target) -> list[Placed]:
    """Checks the show. The items in zones follow the item that has those zones."""
    defaults, entries = show_file.check_show(name, show)
    size = target.width, target.height, target.height if target.kind == "digits" else 0
    return [
        Placed(
            found.where,
            found.route,
            found.item,
            found.settings,
            replace(target, width=found.width, height=found.height),
        )
        for index, entry in enumerate(entries)
        for found in show_survey.walk(*entry, defaults, *size, ("items", index))
    ]
