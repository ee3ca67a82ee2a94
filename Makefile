# "make help" lists the targets. Each one installs what it needs; Go and make must be there.

VERSION ?= $(shell packaging/version.sh)
PLATFORM ?= $(shell go env GOOS)/$(shell go env GOARCH)
PLATFORMS := linux/amd64 linux/arm64 darwin/amd64 darwin/arm64
PREFIX ?= /usr/local
RELEASES := 50b0948 7faa9cc

GOLANGCI_LINT := .tools/golangci-lint-v2.15.0/golangci-lint
APIDIFF_VERSION := v0.0.0-20261211212107-2c960c75c82f
APIDIFF := .tools/apidiff-$(APIDIFF_VERSION)/apidiff
TOOLS := .tools/conda
VENV := .tools/python
SCHEMATHESIS := .tools/schemathesis-4.32.5

export CGO_ENABLED := 0
export PYTHONDONTWRITEBYTECODE := 1
BUILD := go build -ldflags '-s -w -X main.version=$(VERSION)'

.PHONY: help build setup demo test test-python test-api test-full test-packages lint lint-python facts vulncheck cross bench bench-first bench-scale bench-go bench-python soak dist install clean

help: ## List the targets
	@awk -F ':.*## ' '/^[a-z-]+:.*## / { printf "  make %-14s %s\n", $$1, $$2 }' Makefile

build: ## Build bin/skein
	$(BUILD) -o bin/skein ./cmd/skein

setup: build ## Build, and install HiGHS for this user
	@packaging/require.sh pip
	bin/skein setup

demo: build ## Build, set HiGHS up and solve the France example
	@packaging/require.sh pip && bin/skein setup || echo 'Going on without HiGHS, which this example does not need.' >&2
	bin/skein solve examples/france/problem.yaml

test: setup ## Install what the tests need, and run them all
	@packaging/require.sh chromium curl ps
	go test -timeout 20m ./...
	@$(MAKE) --no-print-directory test-python

test-python: setup $(VENV)/installed ## Run the tests of the Python package, and its notebook
	cd python && SKEIN_COMMAND='$(CURDIR)/bin/skein' ../$(VENV)/bin/python -m pytest

test-api: $(APIDIFF) ## Check that the exported Go API is compatible with each release
	packaging/compatible.sh $(APIDIFF) $(RELEASES)

test-full: setup test-api $(TOOLS)/installed $(SCHEMATHESIS)/installed $(VENV)/installed ## Check against outside tools: apidiff, GDAL, osmium, pyarrow, Firefox, LibreOffice, nginx, Kubernetes, Compose, schemathesis (needs micromamba)
	@packaging/require.sh chromium soffice nginx
	PATH="$$PATH:/usr/sbin:$(CURDIR)/$(TOOLS)/bin:$(CURDIR)/$(SCHEMATHESIS)/bin" go test -tags full -run '^TestFull' -timeout 30m ./...
	cd python && SKEIN_COMMAND='$(CURDIR)/bin/skein' ../$(VENV)/bin/python -m pytest tests/test_same_as_file.py

test-packages: setup ## Pack skein, and run it from the unpacked .tar.gz and .deb and from the installed wheel
	@packaging/require.sh venv
	packaging/dist.sh bin/packages $(VERSION) $(PLATFORM) bin/skein
	packaging/test.sh bin/packages

lint: $(GOLANGCI_LINT) lint-python ## Check Go (vet, golangci-lint), Python (ruff, mypy) and JavaScript (tsc)
	go vet -tags soak,full ./...
	$(GOLANGCI_LINT) run --allow-parallel-runners ./...
	@packaging/require.sh venv npm
	bench/run lint
	npx --yes -p typescript@5.9.3 tsc -p internal/telling/report/page
	npx --yes -p typescript@5.9.3 tsc -p internal/telling/planner/page

lint-python: $(VENV)/installed ## Check the Python package alone
	cd python && ../$(VENV)/bin/ruff check && ../$(VENV)/bin/ruff format --check && ../$(VENV)/bin/mypy

facts: $(TOOLS)/installed ## Make the readers' tables of coordinate systems, code pages and OpenStreetMap's keys anew
	@packaging/require.sh npm
	PROJ_DATA='$(CURDIR)/$(TOOLS)/share/proj' $(TOOLS)/bin/python internal/reading/facts/generate.py

vulncheck: ## Look for known vulnerabilities (needs the Go vulnerability database)
	go run golang.org/x/vuln/cmd/govulncheck@latest ./...

cross: ## Compile for Linux and macOS on amd64 and arm64
	for p in $(PLATFORMS); do GOOS=$${p%/*} GOARCH=$${p#*/} go build ./... || exit; done

bench: bench-first ## Compare skein with other tools (BENCH=flags for bench/run peers)
	@packaging/require.sh venv
	bench/run peers $(BENCH)

bench-first: setup ## Time the first answer on chips beside a plain router (FIRST=flags for bench/run first)
	@packaging/require.sh venv
	bench/run first $(FIRST)

bench-scale: setup ## Measure time and memory on large boards
	@packaging/require.sh venv
	bench/run scale $(BENCH)

bench-go: setup ## Run the Go benchmarks
	go test -run '^$$' -bench . -benchmem -timeout 60m ./...

bench-python: setup $(VENV)/installed ## Time the Python package beside NetworkX
	SKEIN_COMMAND=bin/skein $(VENV)/bin/python python/benchmark.py

soak: setup ## Run the long test of faults and leaks
	@[ "$$(uname)" != Linux ] || packaging/require.sh ip
	go test -tags soak -run Soak -timeout 0 -v ./...

dist: build ## Write a .tar.gz, a .deb and a Python wheel that carry HiGHS to dist/ (PLATFORM=linux/arm64 for another)
	@packaging/require.sh pip
	GOOS=$(word 1,$(subst /, ,$(PLATFORM))) GOARCH=$(word 2,$(subst /, ,$(PLATFORM))) $(BUILD) -trimpath -o bin/$(PLATFORM)/skein ./cmd/skein
	packaging/dist.sh dist $(VERSION) $(PLATFORM) bin/$(PLATFORM)/skein

install: build ## Install skein and HiGHS under PREFIX (default /usr/local)
	@packaging/require.sh pip
	packaging/tree.sh '$(DESTDIR)$(PREFIX)' $(PLATFORM) bin/skein

clean: ## Remove what make built
	rm -rf bin dist .tools

$(GOLANGCI_LINT):
	GOBIN='$(CURDIR)/$(@D)' go install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@v2.15.0

$(APIDIFF):
	GOBIN='$(CURDIR)/$(@D)' go install golang.org/x/exp/cmd/apidiff@$(APIDIFF_VERSION)

$(TOOLS)/installed: Makefile
	@command -v micromamba >/dev/null || { echo 'Missing: micromamba, which installs these tools from conda-forge.' >&2; exit 1; }
	micromamba create --yes --quiet --prefix '$(CURDIR)/$(TOOLS)' --override-channels --channel conda-forge \
		gdal libgdal-arrow-parquet osmium-tool pyarrow kubernetes-server kubernetes-client etcd docker-compose actionlint \
		firefox geckodriver
	touch $@

$(VENV)/installed: python/requirements.txt
	@packaging/require.sh venv
	python3 -m venv '$(VENV)'
	'$(VENV)/bin/pip' install --quiet --disable-pip-version-check -r python/requirements.txt
	touch '$@'

$(SCHEMATHESIS)/installed:
	@packaging/require.sh venv
	python3 -m venv '$(SCHEMATHESIS)'
	'$(SCHEMATHESIS)/bin/pip' install --quiet --disable-pip-version-check schemathesis==4.32.5
	touch '$@'
