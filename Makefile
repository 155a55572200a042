PYTHON ?= python3
BIN := .venv/bin
READY := .venv/installed

.PHONY: book pdf test lab refresh lint

book: $(READY)
	$(BIN)/python tools/build.py

pdf: $(READY)
	$(BIN)/python tools/pdf.py

test: $(READY)
	$(BIN)/python -m pytest -n 2 --dist loadfile

lab: $(READY)
	$(BIN)/python -m jupyterlab book --ip=127.0.0.1 $(if $(filter 0,$(shell id -u)),--allow-root)

refresh: $(READY)
	$(BIN)/python tools/refresh.py

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

$(READY): requirements.txt pyproject.toml
	@$(PYTHON) tools/supported.py
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install -r requirements.txt -e .
	touch $@
