"""Run chapters and store their outputs, which nbval then compares."""

import argparse
from pathlib import Path

from chapters import ROOT, run_all, write

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("chapters", nargs="*", type=Path, help="by default, all of them")
    run_all(parser.parse_args().chapters or sorted(ROOT.glob("book/*.ipynb")), write)
