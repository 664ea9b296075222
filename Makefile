PYTHON ?= python3
VENV ?= .venv
BIN = $(VENV)/bin
# Python compiles the modules that it uses, which are few of those installed, unless told not to.
PIP_INSTALL = $(BIN)/pip install --quiet $(if $(PYTHONDONTWRITEBYTECODE),,--no-compile)
# uv is several times faster, but does not see a conda environment's packages.
TEST_INSTALL = $(if $(CONDA_PREFIX),$(PIP_INSTALL),$(BIN)/uv pip install --quiet --python $(VENV))
TESTING = PYTHONDONTWRITEBYTECODE= OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1
FOLDERS = core grammar render creatures kit structures sim evolve envs tasks experiments cli studio

.PHONY: walk check test warm install floors lint docs site browser

# Evolve a walker and film it. For example: make walk ARGS="--seed 3"
walk: $(VENV)/.core
	@$(BIN)/lindenform evolve walker $(ARGS)

# Lint, types, and the tests that need no browser, cluster, long run or finite elements.
QUICK = $(addprefix tests/,core grammar render creatures structures sim evolve test_structure.py \
  test_docs.py test_manual_mentions.py tasks/test_configuring.py released/test_interface.py) \
  $(addprefix --ignore=tests/,structures/strength evolve/test_workers.py evolve/test_islands.py)
check: lint
	$(TESTING) $(BIN)/pytest -q -n auto --dist loadgroup $(QUICK)

test: $(VENV)/.test browser
	$(TESTING) $(BIN)/pytest -q -n auto --dist loadgroup $(ARGS)

# Fill Python's and Numba's caches in one process. Or each process of the tests compiles for itself.
warm: $(VENV)/.test
	$(TESTING) $(BIN)/python .ci/warm_up.py

install: $(VENV)/.test browser

# The same tests, with each dependency at the lowest version that pyproject.toml allows.
# Two need a PyNite that is too new for the lowest NumPy, and some hold a newer MuJoCo's numbers.
floors: TOO_NEW = test_a_desk_agrees_with_pynite or stress_accuracy or (released and mujoco)
floors: FLOORS = build/floors
floors: browser
	$(PYTHON) -m venv --clear $(FLOORS)
	$(FLOORS)/bin/pip install --quiet uv torch==2.13.0
	$(FLOORS)/bin/uv pip install --quiet --python $(FLOORS) --resolution lowest-direct \
	  --only-binary pybullet -e '.[rl,cluster,mujoco,studio]'
	$(FLOORS)/bin/pip freeze --exclude-editable --exclude torch > $(FLOORS)/lowest.txt
	$(FLOORS)/bin/pip install --quiet --constraint $(FLOORS)/lowest.txt -e '.[test]'
	OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 $(FLOORS)/bin/pytest -q -n auto --dist loadgroup \
	  -k "not ($(TOO_NEW))" $(ARGS)

# The studio's tests drive a real browser. Chromium's headless shell is the quicker of the two.
BROWSERS ?= chromium-headless-shell chromium
browser:
	@for name in $(BROWSERS); do command -v $$name >/dev/null && exit; done; \
	  echo "The tests need Chromium; installing its headless shell with apt-get."; \
	  sudo=$$([ "$$(id -u)" = 0 ] || echo sudo); \
	  $$sudo apt-get update -qq && \
	  $$sudo env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq chromium-headless-shell >/dev/null

# mypy does not follow the editable install, so it reads the folders through links.
lint: $(VENV)/.test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	@mkdir -p build/view/lindenform
	@for folder in $(FOLDERS); do ln -sfn ../../../$$folder build/view/lindenform/$$folder; done
	$(BIN)/mypy

# Write docs/api.md from the docstrings.
docs: $(VENV)/.test
	$(BIN)/python docs/make_api.py

# The manual as a site with search. A broken link fails it.
site: $(VENV)/.test
	NO_MKDOCS_2_WARNING=1 $(BIN)/mkdocs build

# A conda environment's own PyBullet is shared with the venv.
$(BIN)/pip:
	@$(PYTHON) .ci/check_python.py $(COMPILE)
	$(PYTHON) -m venv $(if $(CONDA_PREFIX),--system-site-packages) $(VENV)

$(VENV)/.core: pyproject.toml | $(BIN)/pip
	$(PIP_INSTALL) -e .
	@touch $@

# pip takes torch first, so that a build that it is set up to find is the one that stays.
$(VENV)/.test: pyproject.toml | $(BIN)/pip
	$(PIP_INSTALL) --no-deps uv torch==2.13.0
	$(TEST_INSTALL) torch==2.13.0 -e '.[test]'
	@touch $(VENV)/.core $@
