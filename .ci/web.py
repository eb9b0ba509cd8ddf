#!/usr/bin/env python3
"""Tests the live page of the rendered book in headless Chromium, with real clicks and keys.

    examples/web/build.sh FOLDER && mdbook build book
    python3 .ci/web.py FOLDER                     FOLDER has the module of examples/web/checks.rs
    python3 .ci/web.py FOLDER --screenshot PNG    also takes a picture
"""

import argparse
import gzip
import http.server
import itertools
import json
import sys
import threading
import unittest
from pathlib import Path

from browser import Browser

BOOK = Path(__file__).resolve().parent.parent / "book/book"
SIZE = (960, 1000)
LARGEST_MODULE = 1_000_000

OPTIONS = {
    "Frame": ["City", "Touring", "Race", "Cargo"],
    "Gears": ["Single", "Hub", "Derailleur"],
    "Drive": ["Chain", "Belt"],
    "Motor": ["None", "Wheel", "Crank"],
    "Lights": ["No", "Yes"],
    "Rack": ["No", "Yes"],
    "Child seat": ["No", "Yes"],
}


def is_bicycle(frame, gears, drive, motor, lights, rack, seat):
    """The rules of examples/configurator/model.rs."""
    return not (
        drive == "Belt" and gears == "Derailleur"
        or frame in ("Race", "Touring") and gears != "Derailleur"
        or frame == "Race" and (motor != "None" or "Yes" in (rack, seat))
        or frame == "Cargo" and motor != "Crank"
        or gears == "Hub" and motor == "Wheel"
        or motor != "None" and (gears == "Single" or lights == "No")
        or seat == "Yes" and rack == "No"
    )


BICYCLES = [dict(zip(OPTIONS, values)) for values in itertools.product(*OPTIONS.values()) if is_bicycle(*values)]


def having(choices):
    return [bicycle for bicycle in BICYCLES if choices.items() <= bicycle.items()]


def option(group, name):
    return f'#groups button[name="{group}"][value="{name}"]'


class Files(http.server.SimpleHTTPRequestHandler):
    """The book; under /checks/ that module; and under /bare/ the page without its own."""

    checks: Path
    extensions_map = {".js": "text/javascript", ".wasm": "application/wasm"}

    def __init__(self, *arguments):
        super().__init__(*arguments, directory=BOOK)

    def translate_path(self, path):
        if path.startswith("/checks/"):
            return str(self.checks / Path(path).name)
        return super().translate_path(path if "/module/" in path else path.replace("/bare/", "/live/"))

    def log_message(self, *_):
        pass


class Page(unittest.TestCase):
    browser: Browser
    origin: str

    def setUp(self):
        self.browser.open(f"{self.origin}/live/index.html", size=SIZE)
        self.browser.wait_for('document.querySelector("#why p")')
        self.assertFalse(self.browser.value('document.querySelector("main").hidden'), self.text("#why"))

    def tearDown(self):
        self.assertEqual(self.browser.heard("Runtime.exceptionThrown", "Runtime.consoleAPICalled", "Log.entryAdded"), [])
        urls = [sent["request"]["url"] for sent in self.browser.heard("Network.requestWillBeSent")]
        self.assertEqual([url for url in urls if not url.startswith((self.origin, "data:"))], [])

    def text(self, selector):
        return self.browser.texts(selector)[0]

    def settle(self):
        self.browser.wait_for('document.querySelector("#configurator").ariaBusy === "false"')

    def choose(self, group, name):
        self.browser.click(option(group, name))
        self.settle()

    def type(self, selector, text):
        self.browser.click(selector)
        self.browser.value(f"document.querySelector({json.dumps(selector)}).select()")
        self.browser.call("Input.insertText", text=text)

    def marked(self, selector):
        found = f"[...document.querySelectorAll({json.dumps('#groups ' + selector)})]"
        return {tuple(pair) for pair in self.browser.value(f"{found}.map((button) => [button.name, button.value])")}

    def figures(self):
        return tuple(map(int, self.browser.texts("#figures dd")))

    def plan(self, seconds):
        self.browser.value(f'document.querySelector("#seconds").value = {seconds}')
        self.browser.click("#plan")

    def test_the_module_is_small(self):
        size = len(gzip.compress((BOOK / "live/module/csp_web_bg.wasm").read_bytes()))
        print(f"{size} bytes with gzip ", end="", file=sys.stderr)
        self.assertLess(size, LARGEST_MODULE)

    def test_wide_numbers_time_limits_and_fingerprints(self):
        self.browser.value('import("/checks/checks.js").then(async (module) => { await module.default(); module.check(); })')

    def test_exactly_the_impossible_options_are_grey(self):
        chosen = {}
        clicks = [("Child seat", "Yes"), ("Drive", "Belt"), ("Motor", "Crank"), ("Frame", "Cargo"), ("Drive", "Belt"),
                  ("Frame", "Touring"), ("Child seat", "No"), ("Motor", "Crank"), ("Frame", "Race"), ("Lights", "No")]
        for group, name in clicks:
            self.choose(group, name)
            if chosen.pop(group, None) != name:
                chosen[group] = name
            grey = {(group, name) for group in OPTIONS for name in OPTIONS[group] if not having({**chosen, group: name})}
            self.assertEqual(self.marked('[aria-pressed="true"]'), set(chosen.items()))
            self.assertEqual(self.marked('[aria-disabled="true"]'), grey)
            self.assertRegex(self.text("#left"), f"^{len(having(chosen))} bicycle")
        self.browser.click("#reset")
        self.settle()
        self.assertEqual(self.marked('[aria-pressed="true"]') | self.marked('[aria-disabled="true"]'), set())

    def test_a_grey_option_says_why_and_cannot_be_chosen(self):
        self.choose("Rack", "Yes")
        self.choose("Drive", "Belt")
        self.browser.point_at(option("Frame", "Touring"))
        self.browser.wait_for('document.querySelector("#why h3")')
        self.choose("Frame", "Touring")
        self.assertEqual(self.text("#why h3"), "Frame: Touring is ruled out")
        self.assertEqual(self.browser.texts("#why .choices li"), ["Drive: Belt"])
        rules = ["A belt cannot move between sprockets.", "Racing and touring need a wide range of gears."]
        self.assertEqual(self.browser.texts("#why .rules li"), rules)
        self.assertEqual(self.marked('[aria-pressed="true"]'), {("Rack", "Yes"), ("Drive", "Belt")})

    def test_a_budget(self):
        self.choose("Frame", "Race")
        for budget, left in [("1050", "1 bicycle, at 1050"), ("-5", "No bicycle"), ("1e30", "2 bicycles, from 1050 to 1080"), ("1049", "No bicycle")]:
            self.type("#budget", budget)
            self.settle()
            self.assertEqual(self.text("#left"), left)
        self.assertEqual(self.browser.texts("#why .choices li"), ["Frame: Race", "Budget: 1049"])

    def test_the_roster_improves_until_it_is_stopped(self):
        self.plan(60)
        self.browser.wait_for('document.querySelector("#figures dd")')
        first = self.figures()
        # The page and the other worker go on meanwhile.
        self.choose("Frame", "Race")
        self.browser.wait_for(f'document.querySelector("#figures dd").textContent > {first[0]}')
        self.browser.click("#stop")
        last = self.figures()
        self.assertEqual(self.text("#status"), "Stopped.")
        self.assertLess(last[1:], first[1:])
        self.browser.value("new Promise((resolve) => setTimeout(resolve, 500))")
        self.assertEqual(self.figures(), last)

        rows = self.browser.value('[...document.querySelectorAll("#grid tbody tr")].map((row) => [...row.querySelectorAll("button")].map((day) => day.textContent || ".").join(""))')
        self.assertEqual(last[2:], (max(row.count("N") for row in rows), max(28 - row.count(".") for row in rows)))
        for stretch in ".".join(rows).split("."):
            self.assertRegex(stretch, "^(?=.{0,4}$)E*L*N{0,2}$")
        weights = list(map(int, self.browser.texts("#broken b")))
        self.assertEqual(sum(weights), last[1])
        self.assertEqual(weights.count(1), len(self.browser.texts('#grid [aria-pressed="true"]:not(.Off)')))

    def test_the_time_limit_ends_a_search_and_a_new_wish_starts_one(self):
        self.plan(1)
        self.browser.wait_for('document.querySelector("#stop").disabled')
        self.assertRegex(self.text("#status"), r"^The time is up after \d+\.\d s\.$")
        self.browser.click("#grid button")
        self.assertEqual(self.text("#status"), "Searching…")

    def test_a_name_stays_text(self):
        names = [f'<img src=x onerror="window.injected = {n}"></th>&amp; {{day}} \\ é' for n in range(4)]
        self.type("#names", ", ".join(names))
        self.assertEqual(self.browser.texts("#grid tbody th"), names)
        # If all would like the first day off, some must do without.
        unwished = '#grid td:nth-child(2) [aria-pressed="false"]'
        for _ in self.browser.texts(unwished):
            self.browser.click(unwished)
        self.plan(60)
        labels = json.dumps([f"Not met: {name} would like day 0 off" for name in names])
        self.browser.wait_for(f'{labels}.some((label) => document.querySelector("#broken").textContent.includes(label))')
        self.assertEqual(self.browser.texts("img"), [])
        self.assertIsNone(self.browser.value("window.injected"))

    def test_too_few_names(self):
        self.type("#names", " , one,")
        self.plan(1)
        self.browser.wait_for('document.querySelector("#stop").disabled')
        self.assertEqual(self.text("#status"), "A ward needs 4 to 60 nurses, not 1.")

    def test_the_book_shows_the_page(self):
        self.browser.open(f"{self.origin}/browser.html")
        self.browser.wait_for('document.querySelector("main iframe").contentDocument.querySelector("#groups button")')

    def test_without_the_module_the_page_says_how_to_build_it(self):
        self.browser.open(f"{self.origin}/bare/index.html")
        self.browser.wait_for('document.querySelector("#why p")')
        self.assertIn("examples/web/build.sh", self.browser.value("document.body.innerText"))
        self.browser.events.clear()


def photograph(path):
    page = Page()
    page.setUp()
    page.plan(10)
    page.choose("Child seat", "Yes")
    page.choose("Drive", "Belt")
    page.browser.point_at(option("Frame", "Touring"))
    page.browser.wait_for('document.querySelector("#stop").disabled')
    page.browser.photograph(path)


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("checks", type=Path, metavar="FOLDER")
    parser.add_argument("--screenshot", type=Path, metavar="PNG")
    options = parser.parse_args()
    Files.checks = options.checks.resolve()
    server = http.server.ThreadingHTTPServer(("127.0.0.1", 0), Files)
    threading.Thread(target=server.serve_forever, daemon=True).start()
    Page.origin, Page.browser = f"http://127.0.0.1:{server.server_port}", Browser()
    try:
        result = unittest.TextTestRunner(verbosity=2).run(unittest.defaultTestLoader.loadTestsFromTestCase(Page))
        if options.screenshot:
            photograph(options.screenshot)
    finally:
        Page.browser.close()
        server.shutdown()
    return 0 if result.wasSuccessful() else 1


if __name__ == "__main__":
    sys.exit(main())
