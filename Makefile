# Each target first installs into .venv what it needs, if that is not there yet.

# PYTHON=python3.13 makes the environment afresh if it has another version.
PYTHON ?= python3
# PINS= (empty) installs the newest libraries instead of the pinned ones.
PINS ?= --constraint requirements.txt
# SOLUTIONS=no leaves the solutions out of the site and the PDF.
SOLUTIONS ?= yes
export LAMBPLATE_SOLUTIONS := $(SOLUTIONS)
ifeq ($(filter yes no,$(SOLUTIONS)),)
$(error SOLUTIONS must be yes or no, not "$(SOLUTIONS)")
endif

# The chapters that check-site runs in JupyterLab. LAB_CHAPTERS= (empty) runs them all.
LAB_CHAPTERS ?= 01

BIN := .venv/$(if $(filter Windows_NT,$(OS)),Scripts,bin)
OUT := $(if $(filter no,$(SOLUTIONS)),_build/no-solutions,.)
SITE := $(OUT)/_build/html
BUILD := $(BIN)/jupyter-book build . --warningiserror --keep-going --quiet
QUIET := LAMBPLATE_PROGRESS=0 OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1
PYTEST := $(BIN)/pytest -n auto --maxprocesses 4 --dist loadfile
TEX_PACKAGES := latexmk texlive-xetex texlive-latex-extra texlive-fonts-recommended \
	fonts-freefont-otf fonts-dejavu-core fonts-lmodern fonts-texgyre-math tex-gyre

.PHONY: book test tidy lab check-site check-install lint slides handouts pdf bench \
	setup pins clean venv
# Two targets must not install at once, and each already uses every core.
.NOTPARALLEL:

book: needs-site
	$(BUILD) --path-output $(OUT)

test: needs-test
	$(QUIET) $(PYTEST)
	$(QUIET) LAMBPLATE_FIGURES=still $(PYTEST) --nbval book

tidy: needs-edit
	$(BIN)/python -m tools.chapter tidy

lab: needs-book
	$(BIN)/jupyter-lab --config=tools/lab/config.py

check-site: needs-dev book slides
	$(QUIET) $(BIN)/pytest -m browser tests
	$(BIN)/python -m tools.check_site $(SITE)
	$(BIN)/python -m tools.check_slides _build/slides
	$(QUIET) $(BIN)/python -m tools.check_lab $(SITE)/_sources/book/$(LAB_CHAPTERS)*.ipynb

check-install: needs-test
	$(QUIET) $(BIN)/pytest -m install tests

lint: needs-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

slides: book
	$(BIN)/python -m tools.slides $(SITE) _build/slides

handouts: book
	$(BIN)/python -m tools.handouts $(SITE) _build/handouts

pdf: tex-is-installed book
	$(BUILD) --builder latex --path-output $(OUT)/_build/print
	$(BIN)/python -m tools.pdf $(OUT)/_build/print/_build/latex $(SITE) \
		_build/lambplate$(if $(filter no,$(SOLUTIONS)),-no-solutions).pdf

.PHONY: tex-is-installed
tex-is-installed:
	@command -v latexmk >/dev/null && command -v xelatex >/dev/null || { \
		echo "The PDF needs XeLaTeX. On Debian or Ubuntu:"; \
		echo "  sudo apt-get install $(TEX_PACKAGES)"; exit 1; }

bench: needs-chapters
	$(BIN)/pip install --quiet -r benchmarks/requirements.txt
	$(BIN)/python -m benchmarks

setup: needs-dev

# UPGRADE=--upgrade moves every pin to the newest version that fits.
pins:
	uv pip compile pyproject.toml --extra dev --universal --python-version 3.11.0 \
		--fork-strategy fewest --no-annotate --custom-compile-command "make pins" \
		--quiet --output-file requirements.txt $(UPGRADE)

clean:
	rm -rf _build

# needs-site installs the extra "site" of pyproject.toml, and so on; "dev" holds them all.
# Each leaves a stamp, in a folder named by a checksum of what it was installed from.
STAMPS := .venv/installed/$(shell echo "$(PINS)" | \
	cat - pyproject.toml requirements.txt | cksum | tr -dc 0-9)
needs-%: venv
	@test -d $(STAMPS) || { rm -rf .venv/installed && mkdir -p $(STAMPS); }
	@test -e $(STAMPS)/$* || test -e $(STAMPS)/dev || { \
		echo "installing into .venv: $*" && \
		{ $(BIN)/python -c "import pip" 2>/dev/null || $(BIN)/python -m ensurepip; } && \
		$(BIN)/python -m pip install --quiet --editable ".[$*]" \
			$(or $(PINS),--upgrade --upgrade-strategy eager) && touch $(STAMPS)/$*; }

# Keep .venv if its Python is new enough, and is the version that PYTHON= names.
VERSION := import sys; v = sys.version_info[:2]; print(v) if v >= (3, 11) else sys.exit( \
	"The book needs Python 3.11 or later. Name one: make book PYTHON=python3.12")
WANTED := $(if $(filter file,$(origin PYTHON)),$(BIN)/python,$(PYTHON))
venv:
	@has=$$($(BIN)/python -c '$(VERSION)' 2>/dev/null) && \
		test "$$has" = "$$($(WANTED) -c '$(VERSION)' 2>/dev/null)" || { \
		$(PYTHON) -c '$(VERSION)' >/dev/null && echo "making .venv with $(PYTHON)" && \
		$(PYTHON) -m venv --clear .venv; }
