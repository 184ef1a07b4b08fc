"""The phone page, in real Chromium. STPSIGN_SCREENSHOTS names a folder for its pictures."""

import os
import shutil
from pathlib import Path

import pytest

from networked import TOKEN, WIRELESS, running, until

playwright = pytest.importorskip("playwright.sync_api")
expect = playwright.expect
expect.set_options(timeout=20_000)

CHROMIUM = next(filter(None, map(shutil.which, ["chromium", "chromium-browser"])), None)
pytestmark = pytest.mark.skipif(not CHROMIUM, reason="the browser: no chromium on the PATH")

COLOURS_AT = """y => [...Array(48).keys()].map(x => {
    const canvas = document.getElementById("picture"), unit = canvas.width / 48;
    return [...canvas.getContext("2d").getImageData((x + .5) * unit, y * unit, 1, 1).data];
})"""


@pytest.fixture(scope="module")
def browser():
    # Every name but loopback fails, so that the browser's own errands go nowhere.
    closed = ["--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1", "--no-proxy-server"]
    with playwright.sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=CHROMIUM, args=closed)


@pytest.fixture
def page(browser):
    with browser.new_page(viewport={"width": 360, "height": 640}) as page:
        errors = []
        page.on("pageerror", lambda error: errors.append(error))
        yield page
        assert not errors


def photograph(page, name):
    assert page.evaluate("document.documentElement.scrollWidth") == 360
    if folder := os.environ.get("STPSIGN_SCREENSHOTS"):
        page.screenshot(path=Path(folder, name + ".png"), full_page=True)


def test_a_phone_and_a_keyboard_can_work_the_sign(page, tmp_path):
    asked = []
    page.on("request", lambda request: asked.append(request.url))
    with running("shim", tmp_path, WIRELESS | {"width": 48}) as sign:
        sign.look(lambda rig: rig.panel.inject_pixel((44, 2)))
        found = {"count": 1, "places": [[44, 2]], "confirmed": True}
        assert sign.request("POST", "/api/detect") == (200, found)
        home = f"http://127.0.0.1:{sign.port}/"
        page.goto(f"{home}#token={TOKEN}")
        expect(page.get_by_text("1 dead LED")).to_be_visible()
        assert page.evaluate(COLOURS_AT, 1.9)[44] == [255, 59, 48, 255]

        page.keyboard.press("Tab")
        page.keyboard.type("OPEN")
        for key in ("Tab", "Tab", "ArrowDown", "ArrowDown", "Tab", "Space"):
            page.keyboard.press(key)
        page.get_by_label("New message").press("Enter")
        expect(page.get_by_role("listitem")).to_contain_text("OPEN")
        assert list(sign.get("messages").values()) == [
            {"text": "OPEN", "expires": 900, "priority": "urgent"}
        ]

        def follows_the_leds():
            lit = sign.look(lambda rig: (rig.picture()[3] > 0).tolist())
            drawn = [red == 255 for red, *_ in page.evaluate(COLOURS_AT, 3.5)]
            return sum(lit) > 6 and drawn[:40] == lit[:40]  # more than "Hi" lights

        until(follows_the_leds)
        photograph(page, "phone")

        markup = "<img src=x onerror=alert(1)><b>" + "W" * 60
        sign.request("PUT", "/api/messages/markup", {"text": markup})
        expect(page.get_by_role("listitem").first).to_contain_text(markup)
        assert not page.locator("li img, li b").count()
        photograph(page, "long")
        page.get_by_role("button", name="Remove OPEN").press("Enter")
        until(lambda: list(sign.get("messages")) == ["markup"])

        page.get_by_label("Brightness").press("Home")
        for _ in range(10):
            page.keyboard.press("ArrowRight")
        until(lambda: sign.get("status")["brightness"] == 0.25)
        for key in ("Tab", "Tab", "Enter"):
            page.keyboard.press(key)
        expect(page.get_by_role("button", name="Off")).to_have_attribute("aria-pressed", "true")
        assert sign.get("status")["brightness"] == 0
    expect(page.get_by_text("No answer")).to_be_visible()
    assert all(url.startswith(home) and TOKEN not in url.split("#")[0] for url in asked)


def test_without_the_token_it_asks_and_it_draws_digits(page, tmp_path):
    digits = {"board": "esp32", "chip": "STP16DP05", "digits": 6}
    with running("shim", tmp_path, digits, {"items": [{"text": "12.5"}]}) as sign:
        page.goto(f"http://127.0.0.1:{sign.port}/#wrong")
        expect(page.get_by_text("refused that token")).to_be_visible()
        photograph(page, "locked")
        page.keyboard.type(TOKEN + "\n")
        expect(page.get_by_role("img")).to_be_visible()
        page.get_by_label("New message").fill("שלום")
        page.keyboard.press("Enter")
        expect(page.locator("#outcome")).to_contain_text("cannot")
        photograph(page, "digits")
