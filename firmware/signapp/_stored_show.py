"""The show on the flash: show.json, and the text from `stpsign say` that stands in for its own."""

from stpsign._app_api import load_json
from stpsign.show import Show

from . import _files

if False:  # for types only
    from stpsign import Sign
    from stpsign._app_api import Json, ShowState

    from ._log import Log

_SHOW, _MESSAGE = "/show.json", "/message.json"


def load(folder: str, state: "ShowState", log: "Log") -> "Show | None":
    """Whichever of the two can be read."""

    def with_message(show: "Show | None") -> Show:
        path = folder + _MESSAGE
        content = _files.versioned(path, load_json(path), "text direction")
        if not isinstance(content.get("text"), str):
            raise ValueError("%s has no text: run `stpsign say` again" % path)
        show = show or _show({"items": [{"text": ""}]}, folder, "show", state)
        return show.with_message(content["text"], content.get("direction"))

    path, show = folder + _SHOW, None
    if _files.exists(path):
        show = log.or_without("show", lambda: _show(load_json(path), folder, path, state))
    if _files.exists(folder + _MESSAGE):
        show = log.or_without("message", lambda: with_message(show)) or show
    return show


def greeting(sign: "Sign", folder: str, state: "ShowState") -> Show:
    texts = "Hello", 'Change me: stpsign say "your text"'
    items = [{"text": text} for text in (("HELLO", "0123456789") if sign.digits else texts)]
    return _show({"items": items}, folder, "show", state)


def _show(config: "Json", folder: str, name: str, state: "ShowState") -> Show:
    return Show(config, folder, name, _state=state)
