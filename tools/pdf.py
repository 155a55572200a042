"""Print the built book, with its solutions unfolded, to one PDF. It needs Chromium."""

import re
import shutil
import sys
from pathlib import PurePosixPath

import build
from bs4 import BeautifulSoup
from playwright.sync_api import sync_playwright

PDF = build.ROOT / "_build" / "debye-random-media.pdf"
FLAGS = ["--disable-gpu", "--disable-background-networking", "--disable-component-update"]
STYLE = """
body { font-size: 10.5pt; } article.bd-article { break-before: page; padding: 0 !important; }
.headerlink, .copybtn, summary, .explore label { display: none !important; }
img, tr, div.math, .explore, .cell_input, .cell:has(img) { break-inside: avoid; }
h1, h2, h3 { break-after: avoid; break-inside: avoid; }
.cell:has(table):not(:has(tr:nth-child(16))) { break-inside: avoid; }
pre { white-space: pre-wrap !important; } div.math, .results { overflow: visible !important; }
div.cell_output .results table { font-size: 7.5pt !important; }
.results td.prose { min-width: 8rem; } .bd-main .bd-content { display: block; }
details { border: 0 !important; box-shadow: none !important; }
a::after { content: none !important; }
"""


def article(name):
    """One page's text, with its ids and links made to work within a single document."""
    page = BeautifulSoup((build.SITE / "book" / f"{name}.html").read_text("utf-8"), "html.parser")
    text = page.select_one("article.bd-article")
    for tag in text.select("script, .tag_hide-input .cell_input, .onlyprint"):
        tag.decompose()
    for tag in text.select("details"):
        tag["open"] = ""
    for tag in text.select("[id]"):
        tag["id"] = f"{name}-{tag['id']}"
    text["id"] = f"{name}-"
    for link in text.select("a[href]"):
        if "://" not in link["href"]:
            target, _, place = link["href"].partition("#")
            link["href"] = f"#{PurePosixPath(target).stem or name}-{place}"
    return text


def whole_book():
    """A chapter's page, with all of the book in place of its body."""
    names = re.findall(r"(?:root|file): book/(\S+)", (build.ROOT / "_toc.yml").read_text())
    page = BeautifulSoup(
        (build.SITE / "book" / f"{names[1]}.html").read_text("utf-8"), "html.parser"
    )
    for script in page.select("script[src]"):
        if "mathjax" not in script["src"].lower():
            script.decompose()
    page.title.string = "Debye Random Media"
    page.head.append(BeautifulSoup(f"<style>{STYLE}</style>", "html.parser"))
    page.body.clear()
    page.body.append(content := page.new_tag("div", attrs={"class": "bd-content"}))
    content.extend(map(article, names))
    return str(page)


def main(pdf=PDF):
    if not (
        chromium := shutil.which("chromium")
        or shutil.which("chromium-browser")
        or shutil.which("google-chrome")
    ):
        return "Making the PDF needs chromium or google-chrome on the PATH."
    if status := build.build():
        return status
    whole = build.SITE / "book" / "whole.html"
    try:
        whole.write_text(whole_book(), "utf-8")
        with sync_playwright() as playwright:
            tab = playwright.chromium.launch(executable_path=chromium, args=FLAGS).new_page()
            tab.set_default_timeout(300_000)
            tab.goto(whole.as_uri())
            tab.evaluate("MathJax.startup.promise.then(() => document.fonts.ready)")
            footer = '<p class="pageNumber" style="font-size: 9px; margin: auto"></p>'
            look = {
                "format": "A4",
                "margin": dict.fromkeys(("top", "bottom", "left", "right"), "18mm"),
            }
            look |= {"display_header_footer": True, "header_template": "<p></p>"}
            tab.pdf(path=pdf, footer_template=footer, outline=True, tagged=True, **look)
    finally:
        whole.unlink(missing_ok=True)
    print(f"Wrote {pdf}")
    return 0


if __name__ == "__main__":
    sys.exit(main())
