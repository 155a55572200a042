"""Print the lowest versions that pyproject.toml allows, and what the package's tests need."""

import tomllib
from pathlib import Path

project = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text())["project"]
extras = (project["optional-dependencies"][name] for name in ("notebook", "formats", "dask"))
bounds = [line.replace(">=", "==") for part in (project["dependencies"], *extras) for line in part]
print(*bounds, "hypothesis", "openpyxl", "pytest", "pytest-xdist", "scikit-image", sep="\n")
