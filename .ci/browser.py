"""Opens the report in headless Chromium: with the slider, on a phone, in print and without JavaScript.

Usage: browser.py CERTIFY FOLDER. The screenshots are left in FOLDER.
"""

import json
import shutil
import subprocess
import sys
from pathlib import Path

from playwright.sync_api import sync_playwright

certify, folder = sys.argv[1], Path(sys.argv[2]).resolve()
folder.mkdir(parents=True, exist_ok=True)
(folder / "<script>.csv").write_text("<script>alert(1)</script>,=1+1\n=1+1,c\nc,d\n")
flags = ["--graph", "<script>.csv", "--costs", "paper-quadratic", "--budget", "300", "--out", "own"]
subprocess.run([certify, "report", *flags], cwd=folder, check=True, stdout=subprocess.DEVNULL)


def visit(browser, index, name, **options):
    page, faults = browser.new_page(**options), []
    page.on("pageerror", lambda error: faults.append(error))
    page.on("dialog", lambda dialog: (faults.append("a name ran as a script"), dialog.dismiss()))
    page.on("request", lambda request: request.url.startswith("file:") or faults.append(request.url))
    page.goto(index.as_uri())
    page.screenshot(path=folder / f"{index.parent.name}-{name}.png", full_page=True)
    assert not faults, faults
    assert page.evaluate("document.images.length >= 5 && [...document.images].every(image => image.naturalWidth > 0)")
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth"), f"{name} scrolls sideways"
    for link in page.locator("a").all():
        assert (index.parent / link.get_attribute("href")).is_file()
    return page


def slide(page, surface):
    slices = len(surface["axes"][2]["values"])
    pictures = set()
    for key, chosen in (("Home", 0), ("End", slices - 1)):
        page.locator("#slice").press(key)
        pictures.add(page.locator("#cells").screenshot())
        box = page.locator("#cells").bounding_box()
        # The bottom left cell, in the canvas's own 1000 × 860 units.
        page.locator("#cells").hover(position={"x": 120 * box["width"] / 1000, "y": 740 * box["height"] / 860})
        assert f"rate {surface['rates'][chosen]:.6f}" in page.locator("#readout").inner_text()
    assert len(pictures) == 2, "the slider does not change the picture"


with sync_playwright() as playwright:
    quiet = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update", "--disable-sync"]
    browser = playwright.chromium.launch(executable_path=shutil.which("chromium") or shutil.which("google-chrome"), args=quiet)
    for index in (Path("reports/index.html").resolve(), folder / "own/index.html"):
        page = visit(browser, index, "desktop")
        slide(page, json.loads((index.parent / "surface.json").read_bytes()))
        page.pdf(path=folder / f"{index.parent.name}.pdf")
        page.emulate_media(media="print")
        assert page.locator("#explorer").is_hidden() and page.locator("img[src='surface.svg']").is_visible()
        visit(browser, index, "phone", viewport={"width": 360, "height": 740})
        plain = visit(browser, index, "plain", java_script_enabled=False)
        assert plain.locator("#explorer").is_hidden() and plain.locator("img[src='surface.svg']").is_visible()
    assert "<script>.csv" in page.inner_text("body")
    page.goto((folder / "own/network.svg").as_uri())
    assert page.locator("script").count() == 0 and page.locator("text", has_text="<script>").count() == 2
print("the report works in a browser")
