"""What show.json may hold around its items. A board needs this only while it makes a Show."""

from .._errors import KeyedValueError, whole
from .._plan.keys import by_rule, check_format, check_keys
from . import KINDS, MAX_ITEMS, WRITING, every_option, item_list, load_kind
from . import check_item as check_item

if False:  # for types only
    from .._plan.keys import Json, Rules

    # What errors call an item, and the item as the file has it.
    Entry = tuple[str, object]

    HELP = {
        "format": "The version of this file's format.",
        "defaults": "Options for every item that takes them and does not give its own.",
        "items": "What the sign plays, in order, round and round.",
    }

FORMAT = 1


def option_defaults(where: str, defaults: object) -> "Json":
    if not isinstance(defaults, dict):
        raise KeyedValueError('%s: must be an object, such as {"speed": 30}' % where)
    check_keys(where, defaults, every_option())
    for key, value in defaults.items():
        owners = [name for name in KINDS if key in KINDS[name]]
        try:
            by_rule((load_kind(owners[0]).rules if owners else WRITING)[key], key, value)
        except KeyedValueError as error:
            raise error.within(where)
    return defaults


RULES: "Rules" = {
    "format": (whole, 1, FORMAT),
    "defaults": (option_defaults,),
    "items": (item_list, 1, MAX_ITEMS),
}


def check_show(name: str, show: object) -> "tuple[Json, list[Entry]]":
    """Check all but the items, which can fail one by one. Returns the defaults and the items."""
    if not isinstance(show, dict):
        raise KeyedValueError('%s must be an object, such as {"items": [{"text": "Hi"}]}' % name)
    check_format(show, FORMAT, name)
    check_keys(name, show, tuple(RULES))
    try:
        items = by_rule(RULES["items"], "items", show.get("items"))
    except KeyedValueError as error:
        raise error.within(name)
    try:
        defaults = option_defaults(name + ", defaults", show.get("defaults", {}))
    except KeyedValueError as error:
        raise error.within("", "defaults")
    return defaults, [("%s, item %d" % (name, n + 1), item) for n, item in enumerate(items)]


def with_message(entries: "list[Entry]", defaults: "Json", text: str) -> "list[Entry]":
    """The items with `text` as the only text item, in the place and style of the first."""
    others = [entry for entry in entries if not (isinstance(entry[1], dict) and "text" in entry[1])]
    place = 0
    message: "Json" = {"text": text}
    for index, (where, item) in enumerate(entries):
        if isinstance(item, dict) and "text" in item:
            place = index
            try:
                check_item(where, item, defaults)
            except ValueError:
                break  # a faulty style must not keep the message off the sign
            message = dict(item, text=text)
            message.pop("when", None)
            break
    if "when" in defaults:
        message["when"] = {}  # it is to be seen now
    check_item("message", message, defaults)
    others.insert(place, ("message", message))
    return others
