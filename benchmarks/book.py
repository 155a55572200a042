"""How long the book takes to build: from nothing, unchanged, and with one chapter edited.

It works on a copy, with its own caches of samples and of compiled code.
"""

import os
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

ROOT = Path(__file__).parents[1]

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder, "copy")
        shutil.copytree(ROOT, copy, ignore=shutil.ignore_patterns(".*", "_build", "__pycache__"))
        own = {"PYTHONPATH": str(copy / "src"), "DEBYE_BOOK_CACHE": str(Path(folder, "cache"))}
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
            start = time.perf_counter()
            command = [sys.executable, copy / "tools" / "build.py"]
            subprocess.run(command, env=os.environ | own, check=True)
            print(f"{label}: {time.perf_counter() - start:.1f} s", flush=True)
