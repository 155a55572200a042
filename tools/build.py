"""Build the book strictly. A chapter runs again only if something that it depends on has changed.

It depends on its own code cells, the tables that they name, the package, the tools, the pins and
the installed versions. Sphinx then makes every page afresh, unless nothing at all has changed.
"""

import hashlib
import json
import shutil
import subprocess
import sys
from importlib import metadata
from pathlib import Path

ROOT = Path(__file__).parents[1]
SITE = ROOT / "_build" / "html"
STAMP = ROOT / "_build" / "finished"
SHARED = ["src/debye_book/**/*.*", "tools/build.py", "tools/chapters.py", "requirements.txt"]
PAGES = ["_*.yml", "requirements.txt", "docs/*.*", "book/*.*", "book/data/*.*"]


def files(patterns, root):
    found = {path for pattern in patterns for path in root.glob(pattern) if path.is_file()}
    return sorted(path for path in found if "__pycache__" not in path.parts)


def digest(paths, *texts):
    parts = [f"{path.name} {hashlib.sha256(path.read_bytes()).hexdigest()}" for path in paths]
    return hashlib.sha256("\0".join([*parts, *texts]).encode()).hexdigest()[:20]


def shared_key(root):
    versions = sorted(f"{own.name} {own.version}" for own in metadata.distributions())
    return digest(files(SHARED, root), sys.version, *dict.fromkeys(versions))


def chapter_keys(root=ROOT):
    """For each chapter, a digest of all that can change its outputs."""
    shared, keys = shared_key(root), {}
    for path in files(["book/*.ipynb"], root):
        cells = json.loads(path.read_text("utf-8"))["cells"]
        code = ["".join(cell["source"]) for cell in cells if cell["cell_type"] == "code"]
        tables = [t for t in files(["book/data/*.*"], root) if t.name in "\n".join(code)]
        keys[path] = digest(tables, shared, *code)
    return keys


def site_key():
    return digest(files(PAGES, ROOT), shared_key(ROOT))


def is_current():
    """Whether the last build finished, and nothing that goes into it has changed since."""
    pages = (SITE / "book" / f"{path.stem}.html" for path in files(["book/*.ipynb"], ROOT))
    return STAMP.exists() and STAMP.read_text() == site_key() and all(map(Path.exists, pages))


def stage(source):
    """Copy the book's files, and give its chapters fresh outputs and the sliders' frames."""
    import chapters
    import nbformat

    ran = {p: ROOT / "_build" / "ran" / f"{p.stem}-{k}.ipynb" for p, k in chapter_keys().items()}
    for old in set(ROOT.glob("_build/ran/*")) - set(ran.values()):
        old.unlink()
    stale = [path for path in ran if not ran[path].exists()]
    chapters.run_all(
        stale, lambda path, done: chapters.write(ran[path], done), DEBYE_BOOK_STATIC="1"
    )
    for path in files(PAGES, ROOT):
        (copy := source / path.relative_to(ROOT)).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(path, copy)
        if path in ran:
            notebook, done = (nbformat.read(own, 4) for own in (path, ran[path]))
            code = ([c for c in own.cells if c.cell_type == "code"] for own in (notebook, done))
            for cell, fresh in zip(*code, strict=True):
                cell.outputs = fresh.outputs
            chapters.write(copy, notebook)
    config = source / "_config.yml"
    config.write_text(
        config.read_text("utf-8").replace("notebooks: force", 'notebooks: "off"'), "utf-8"
    )


def build():
    """Return the exit status, which any warning makes nonzero."""
    status, key, source = 0, site_key(), ROOT / "_build" / "source"
    if not is_current():
        STAMP.unlink(missing_ok=True)
        for folder in (source, SITE, ROOT / "_build" / ".doctrees"):
            shutil.rmtree(folder, ignore_errors=True)
        stage(source)
        command = [sys.executable, "-c", "from jupyter_book.cli.main import main; main()", "build"]
        status = subprocess.call(
            [*command, source, "--path-output", ROOT, "-W", "--keep-going", "-nq"]
        )
    if status == 0:
        STAMP.write_text(key)
        print(f"Open {(SITE / 'index.html').as_uri()}")
    return status


if __name__ == "__main__":
    sys.exit(build())
