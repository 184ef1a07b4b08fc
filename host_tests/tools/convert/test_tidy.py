"""A show's values as people type them."""

import pytest

from stpsign._plan.host import KeyedValueError, item_kinds
from stpsign_host.convert._tidy import tidy_show


def tidy(item):
    return tidy_show("show.json", {"items": [item]})["items"][0]


def cases(key, clean_forms):
    return [(key, typed, clean) for clean, forms in clean_forms.items() for typed in forms]


SECONDS = {
    5: ["5s", "5 S", "5 secs", "5 seconds", "5"],
    0.5: ["500ms", ".5s", "0,5 sec"],
    90: ["1m30s", "1 min 30 s", "1.5 minutes", "1 minute and 30 seconds", "0:01:30"],
    7200: ["2h", "2 hrs"],
}
TIMES = {
    "07:00": ["7am", "7 AM", "7 a.m.", "7:00", "7h", "07:00:00"],
    "19:30": ["7:30pm", "7.30 P.M.", "7:30\u202fPM", "19h30"],
    "00:00": ["12am", "midnight"],
    "00:15": ["12:15 am"],
    "12:00": ["12pm", "Noon", "12 noon"],
}
COLOURS = {
    "#ff0000": [
        "#F00",
        "#f00f",
        "#FF0000FF",
        "rgb(255,0,0)",
        "RGB(100% 0% 0% / 1)",
        "hwb(0 0% 0%)",
    ],
    "#800080": ["purple", "rgba(128, 0, 128, 1.0)", "hsl(-60, 100%, 25%)"],
    "#008000": ["hsl(120deg 100% 25%)"],
    "#00ffff": ["aqua", "hsl(0.5turn 100 50)"],
    "#add8e6": ["Light Blue", "light-blue"],
    "#663399": ["RebeccaPurple"],
}
MOMENTS = {
    "2027-12-25 19:00": ["2027-12-25 7pm", "25.12.2027 19:00", "12/25/2027, 7:00 PM"],
    "2027-01-02": ["2027/1/2"],
    "17:00": ["5pm"],
}


@pytest.mark.parametrize(
    ("key", "typed", "clean"),
    cases("seconds", SECONDS) + cases("background", COLOURS) + cases("countdown", MOMENTS),
)
def test_values(key, typed, clean):
    assert tidy({key: typed}) == {key: clean}


@pytest.mark.parametrize(("key", "typed", "clean"), cases("from", TIMES))
def test_times(key, typed, clean):
    assert tidy({"when": {key: typed}}) == {"when": {key: clean}}


def test_the_boards_colour_names_are_kept():
    assert [tidy({"colour": name.title()})["colour"] for name in item_kinds.COLOURS] == [
        *item_kinds.COLOURS
    ]


@pytest.mark.parametrize(
    "item",
    [
        {key: text}
        for key in ("text", "template", "after", "missing", "pattern")
        for text in ("50%", "7am", "1:30", "True", "Color", "007")
    ]
    + [{"seconds": text} for text in ("5 px", "5s later", "-5s", "50%")]
    + [{"colour": text} for text in ("rgb(300, 0, 0)", "rgb(1, 2)", "hsl(1%, 2%, 3%)", "#12345")]
    + [{"when": {"to": text}} for text in ("13pm", "0am", "7:60", "25:00")],
    ids=str,
)
def test_free_text_and_nonsense_are_left_alone(item):
    assert tidy(item) == item


@pytest.mark.parametrize(
    ("item", "words"),
    [
        ({"seconds": "1,500 s"}, 'write "1500 s" or "1.5 s"'),
        ({"seconds": "1.234s"}, 'write "1234 s" or "1.2340 s"'),
        ({"countdown": "01/02/2027 9am"}, 'write "2027-01-02" or "2027-02-01"'),
        ({"when": {"dates": ["3.4.2027"]}}, 'write "2027-03-04" or "2027-04-03"'),
        ({"when": {"from": 12}}, 'write "00:00" or "12:00"'),
        ({"colour": "rgba(255, 0, 0, 0.5)"}, "see-through"),
    ],
)
def test_what_is_unclear_is_refused(item, words):
    with pytest.raises(KeyedValueError, match=f"^show.json, item 1: .*{words}"):
        tidy(item)


def test_zones_spans_and_bare_strings():
    spans = [{"Text": "Sale ", "Color": "#F00", "blink": "True"}, "5s", 7]
    zone = {"Box": ["0", 0, 8.0, 8], "defaults": {"font": "Sans"}, "items": ["Hi", {"text": spans}]}
    assert tidy({"Zones": [zone], "when": {"Days": "Mon \u2013 Fri"}}) == {
        "zones": [
            {
                "box": [0, 0, 8, 8],
                "defaults": {"font": "sans"},
                "items": [
                    {"text": "Hi"},
                    {"text": [{"text": "Sale ", "colour": "#ff0000", "blink": True}, "5s", "7"]},
                ],
            }
        ],
        "when": {"days": "mon-fri"},
    }
