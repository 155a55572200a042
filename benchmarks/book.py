"""How long the book takes to build: from nothing, unchanged, and with one chapter edited.

It works on copies, each with its own caches of samples and of compiled code.
"""

import os
import shutil
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

ROOT = Path(__file__).parents[1]
FIRST_CHAPTERS = """
import chapters
paths = [path for path in sorted(chapters.ROOT.glob("book/*.ipynb")) if path.name < "16"]
chapters.run_all(paths, lambda *_: None, DEBYE_BOOK_STATIC="1")
"""


@contextmanager
def fresh_copy():
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder, "copy")
        shutil.copytree(ROOT, copy, ignore=shutil.ignore_patterns(".*", "_build", "__pycache__"))
        yield copy


def timed(label, copy, *arguments):
    own = {"PYTHONPATH": str(copy / "src"), "DEBYE_BOOK_CACHE": str(copy.parent / "cache")}
    start = time.perf_counter()
    subprocess.run(
        [sys.executable, *arguments],
        cwd=copy / "tools",
        env=os.environ | own,
        stdout=subprocess.DEVNULL,
        check=True,
    )
    print(f"{label}: {time.perf_counter() - start:.1f} s", flush=True)


if __name__ == "__main__":
    with fresh_copy() as copy:
        timed("chapters 1 to 15 without their pages, empty caches", copy, "-c", FIRST_CHAPTERS)
    with fresh_copy() as copy:
        chapter = copy / "book" / "03-construction.ipynb"
        for label, old, new in [
            ("empty caches", "", ""),
            ("unchanged", "", ""),
            ("a chapter's prose edited", "How do we", "How can we"),
            ("its code edited", "print(paper.SCHEDULE)", "print(paper.SCHEDULE, 1)"),
        ]:
            text = chapter.read_text("utf-8")
            assert old in text, f"The chapter no longer holds {old!r}."
            chapter.write_text(text.replace(old, new), "utf-8")
            timed(label, copy, "build.py")
