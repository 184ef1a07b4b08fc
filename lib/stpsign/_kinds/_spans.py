"""A text or template given as a list of spans, each with its own colour and blink."""

from .._errors import KeyedValueError
from .._plan.keys import by_rule, check_keys
from .._scenes.words import Span
from . import MAX_TEXT, WRITING, colour, string

if False:  # for types only
    from collections.abc import Callable

    from .._plan.keys import Json, Rules

    HELP = {
        "text": "This part of the text or template.",
        "colour": "This part's colour, in place of the item's.",
        "blink": "Whether this part blinks, in place of the item's choice.",
    }

MAX_SPANS = 64
RULES: "Rules" = {
    "text": (string, MAX_TEXT),
    "colour": (colour,),
    "blink": WRITING["blink"],
}


def check_spans(settings: "Json", check_text: "Callable[[str, object], str]") -> "list[Span]":
    """`check_text` is the kind's own, and takes the place of the rule for a plain text."""
    kind = settings["kind"]
    spans = settings[kind]
    if not 0 < len(spans) <= MAX_SPANS:
        problem = "%s has %d spans" % (kind, len(spans))
        raise KeyedValueError(problem, "use 1 to %d" % MAX_SPANS, kind)
    found = []
    for index, given in enumerate(spans):
        name, span = "span %d" % (index + 1), {"text": given} if isinstance(given, str) else given
        if isinstance(span, dict):
            check_keys(name, span, tuple(RULES), kind, index)
        if not isinstance(span, dict) or "text" not in span:
            problem = name + ' must be text, or an object such as {"text": "Hi", "colour": "red"}'
            raise KeyedValueError(problem, key=(kind, index))
        own = {"colour": settings["colour"], "blink": settings["blink"]}
        for key, value in span.items():
            try:
                own[key] = (
                    check_text(kind, value) if key == "text" else by_rule(RULES[key], key, value)
                )
            except KeyedValueError as error:
                error.key = (key,) if span is given else ()
                raise error.within(name, kind, index)
        if own["colour"] == settings["background"]:
            key = (kind, index, "colour") if "colour" in span else (kind, index)
            raise KeyedValueError(name + ": colour and background are the same", "change one", key)
        found.append(Span(**own))
    return found
