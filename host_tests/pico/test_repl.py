"""What a newcomer at the REPL finds, on real MicroPython."""

import ast

import pytest

import stpsign
from stpsign_lab.pico import Pico, library_files

pytestmark = [pytest.mark.pico, pytest.mark.xdist_group("repl")]

NAMES = {*stpsign.__all__, "effects", "image", "show", "text"}
OBJECTS = """
from stpsign import *
from stpsign.show import Show
from stpsign.text import Font, Scroller
chain = Chain(STP16DP05, 2, Pins(sdi=13, clk=12, le=14, oe=15))
sign = Sign.from_config({"board": "pico", "chip": "STP16DP05", "width": 16, "height": 8})
pins, digits, dimmer, font = chain.pins, Digits(chain), Dimmer(sign), Font()
scroller, show = Scroller(sign, "Hi"), Show.from_message("Hi")
"""


@pytest.fixture(scope="module")
def pico():
    return Pico(files=library_files())


def listed(pico, name):
    return {word for word in ast.literal_eval(pico.exec(f"print(dir({name}))")) if word[0] != "_"}


def offered(pico, typed):
    """The words that Tab prints."""
    pico.write(b"\r\x02")
    pico.run_until(">>> ")
    pico.run(20)
    pico.read()
    pico.write(typed.encode() + b"\t")
    pico.run_until(typed)
    return set(pico.run_until(">>> ").decode().split()[:-1])


def test_the_package_lists_its_public_names_and_no_others(pico):
    pico.exec("import stpsign")
    assert listed(pico, "stpsign") == offered(pico, "stpsign.") == NAMES


def test_the_example_in_help_runs(pico):
    printed = pico.exec("import stpsign\nhelp(stpsign)")
    assert all(repr(name) in printed for name in stpsign.__all__)
    example = printed[printed.index("    from stpsign") : printed.index("sign.show()") + 11]
    assert "<Sign 32x8" in pico.exec(example + "\n    print(sign)")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("sign", {"show", "text", "detect", "width", "brightness", "palette"}),
        ("chain", {"show", "fill", "probe", "chip", "pins"}),
        ("STP16DP05", {"name", "outputs", "rext_ohms"}),
        ("digits", {"write", "show"}),
        ("dimmer", {"fade", "follow", "cancel"}),
        ("font", {"draw", "wrap", "height"}),
        ("scroller", {"step", "wait_ms", "restart"}),
        ("show", {"play", "with_message"}),
        ("patterns", {"orientation", "walk"}),
    ],
)
def test_dir_and_tab_work_on_each_public_object(pico, name, expected):
    if pico.exec("print('scroller' in globals())") == "False\n":
        pico.exec(OBJECTS)
    assert expected <= listed(pico, name) & offered(pico, name + ".")
