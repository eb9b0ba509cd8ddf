#!/usr/bin/env python3
"""Tests the page of `Trace::to_html` in headless Chromium, with real clicks and keys.

    python3 .ci/trace_page.py                 writes the pages with `cargo test`, and tests them
    python3 .ci/trace_page.py --screenshot    also renews book/src/images/trace.png
"""

import argparse
import json
import subprocess
import sys
import unittest
from pathlib import Path

from browser import Browser

ROOT = Path(__file__).resolve().parent.parent
SMALL = ROOT / "book/src/traces/queens.html"


class Page(unittest.TestCase):
    browser: Browser
    folder: Path

    def tearDown(self):
        self.assertEqual(self.browser.heard("Runtime.exceptionThrown", "Runtime.consoleAPICalled", "Log.entryAdded"), [])
        self.assertEqual(len(self.browser.heard("Network.requestWillBeSent")), 1, "the page loads something")

    def assert_texts(self, selector, expected):
        self.assertEqual(self.browser.texts(selector), expected)

    def assert_selected(self, branch):
        self.assert_texts('.row[aria-selected="true"] .branch', [branch])

    def test_clicking_selects_a_node_and_a_step(self):
        self.browser.open(SMALL)
        self.assert_selected("root")
        self.browser.click("#node-1 .branch")
        self.assert_selected("q[0] == 0")
        self.browser.click("#step-0")
        self.assert_texts("#domains .removed", ["1", "2", "3", "4", "5"])
        self.browser.click("#next-step")
        self.assert_texts("#domains .touched .name", ["q[1]", "q[2]", "q[3]", "q[4]", "q[5]"])
        self.assert_texts("#domains .removed", ["0"] * 5)
        self.assert_texts('.step[aria-selected="true"] .label', ["One queen a column"])
        self.browser.click("#next-solution")
        self.assert_texts("#domains .fixed", ["1", "3", "5", "0", "2", "4"])

    def test_clicking_folds_the_tree(self):
        self.browser.open(SMALL)
        self.browser.click("#node-0 .toggle")
        self.assert_texts(".branch", ["root"])
        self.browser.click("#collapse-all")
        self.assert_texts(".branch", ["root", "q[0] == 0", "q[0] != 0"])
        self.browser.click("#map")
        self.assertGreater(len(self.browser.texts(".branch")), 3)
        self.assertEqual(len(self.browser.texts('.row[aria-selected="true"]')), 1)

    def test_the_keyboard_does_as_much(self):
        self.browser.open(SMALL)
        self.browser.press("ArrowDown", "ArrowLeft", "ArrowDown")
        self.assert_selected("q[0] != 0")
        self.browser.press("ArrowUp", "ArrowRight", "ArrowRight")
        self.assert_selected("q[1] == 2")
        self.browser.press("Home", "n", "n")
        self.assert_texts("#position", ["step 2 of 3"])
        self.browser.press("p")
        self.assert_texts("#domains .touched .name", ["q[0]"])
        self.browser.press("s")
        self.assert_texts(".ending .inference", ["Successful"])

    def test_a_label_stays_text(self):
        self.browser.open(self.folder / "hostile.html")
        label = "</script><img src=x onerror=\"window.injected = 1\"> 'a' < \"b\" &amp; \\l <!-- {data}"
        self.assertIn(label, self.browser.texts(".label"))
        self.assertIn('name = "</script><b>', self.browser.texts("#steps")[0])
        self.assert_texts("img, main b", [])
        self.assertIsNone(self.browser.value("window.injected"))

    def test_large_numbers_many_variables_and_a_cut(self):
        self.browser.open(self.folder / "hostile.html")
        self.assert_texts("#cut", ["the trace is cut at its limit of 3000 facts."])
        self.browser.click(".ending")
        self.browser.press("Home")
        self.assertTrue(any(chip.endswith(str(2**60 - 1)) for chip in self.browser.texts("#domains .removed")))
        self.browser.click("#filter")
        self.browser.call("Input.insertText", text="z[299")
        self.assert_texts(".name", ["z[299]"])

    def test_a_large_tree_keeps_the_document_small(self):
        self.browser.open(self.folder / "large.html")
        count = int(self.browser.texts("#counts b")[0].replace(",", ""))
        self.assertGreater(count, 10_000)
        self.browser.press("End")
        self.assertEqual(self.browser.value('document.querySelector(".row[aria-selected=true]").id'), f"node-{count - 1}")
        self.browser.press("s")
        self.assertEqual(len(self.browser.texts("#domains .fixed")), 10)
        self.assertLess(self.browser.value("document.querySelectorAll('*').length"), 2000)


def written_pages():
    subprocess.run(["cargo", "test", "--test", "explain", "pages"], cwd=ROOT, check=True)
    metadata = subprocess.check_output(["cargo", "metadata", "--no-deps", "--format-version=1"], cwd=ROOT)
    return Path(json.loads(metadata)["target_directory"]) / "tmp/trace-pages"


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--screenshot", action="store_true", help="renew the picture in the book")
    parser.add_argument("--pages", type=Path, help="the folder of pages, if `cargo test` has written them already")
    options = parser.parse_args()
    Page.folder = options.pages.resolve() if options.pages else written_pages()
    Page.browser = browser = Browser()
    try:
        result = unittest.TextTestRunner(verbosity=2).run(unittest.defaultTestLoader.loadTestsFromTestCase(Page))
        if options.screenshot:
            browser.open(SMALL, scale=1.5)
            browser.value("select(nodes.reduce((a, b) => (b.steps.length > a.steps.length ? b : a)), 2)")
            browser.photograph(ROOT / "book/src/images/trace.png")
    finally:
        browser.close()
    return 0 if result.wasSuccessful() else 1


if __name__ == "__main__":
    sys.exit(main())
