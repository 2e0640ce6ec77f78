# `make demo` and `make test` need Python 3.11 or later, make and a C++20 compiler.

PYTHON ?= python3
DIST ?= dist
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check --constraint constraints.txt
REPAIR := $(if $(filter Darwin,$(shell uname)),delocate-wheel,auditwheel repair --strip)
NATIVE := $(wildcard solvers/native/*/*)
SETUP := pyproject.toml constraints.txt CMakeLists.txt $(NATIVE)

.PHONY: demo test lint docs wheel client format stubs clean

demo: .venv/installed
	$(BIN)/taktline solve examples/e-bike.csv --stations 13 --embedded

test: .venv/installed .venv/test-tools
	$(BIN)/pytest --numprocesses 3 --dist worksteal $(ARGS)

lint: service/node_modules .venv/installed .venv/test-tools .venv/lint-tools .venv/bench-tools
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/clang-format --dry-run --Werror $(NATIVE)
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache
	@mkdir -p build
	$(BIN)/python -m nanobind.stubgen -q -m taktline_solvers._native -o build/_native.pyi
	diff -u solvers/taktline_solvers/_native.pyi build/_native.pyi
	.ci/proto
	npm --prefix service run --silent lint

docs: .venv/docs-tools
	$(BIN)/mkdocs build
	@echo "The manual is in build/site/index.html."

# A wheel for this machine's system and Python, built from the sdist so that nothing else gets in.
wheel: .venv/wheel-tools
	@rm -rf build/wheel
	PATH="$(CURDIR)/$(BIN):$$PATH" python -m build --quiet --no-isolation --outdir build/wheel
	PATH="$(CURDIR)/$(BIN):$$PATH" $(REPAIR) --wheel-dir $(DIST) build/wheel/*.whl

client: .venv/wheel-tools
	$(BIN)/python -m build --quiet --no-isolation --outdir $(DIST) client

format: service/node_modules .venv/lint-tools
	npm --prefix service run --silent format
	$(BIN)/ruff format .
	$(BIN)/clang-format -i $(NATIVE)

stubs: .venv/installed .venv/lint-tools
	$(BIN)/python -m nanobind.stubgen -q -m taktline_solvers._native -o solvers/taktline_solvers/_native.pyi
	.ci/proto --write

clean:
	rm -rf .venv build dist service/node_modules

service/node_modules: service/package.json
	@echo "Installing the page's type checker and linter."
	@npm --prefix service install --silent --no-package-lock --no-audit --no-fund --ignore-scripts
	@touch $@

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("Taktline needs Python 3.11 or later: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv

# The build tools live in .venv, so that a change to the C++ rebuilds only what it touches.
.venv/installed: $(SETUP) | $(BIN)/python
	@echo "Installing Taktline into .venv; the first time takes a minute or two."
	@$(INSTALL) scikit-build-core nanobind cmake ninja
	@PATH="$(CURDIR)/$(BIN):$$PATH" $(INSTALL) --no-build-isolation --editable .
	@touch $@

.venv/%-tools: pyproject.toml constraints.txt | $(BIN)/python
	@echo "Installing the $* tools into .venv."
	@$(BIN)/python -c 'import tomllib; print(*tomllib.load(open("pyproject.toml", "rb"))["project"]["optional-dependencies"]["$*"], sep="\n")' > $@.txt
	@$(INSTALL) --requirement $@.txt
	@touch $@
