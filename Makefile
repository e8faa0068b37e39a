# make run        builds, runs the main paper's experiment at a small size, and writes its report
# make test       runs every linter and test; each test-* target is one part of it
# make bench      measures speed, and prints ratios; BENCH=NAME picks one of benches/
# make fuzz       fuzzes the parsers and the agents, each for FUZZ_SECONDS
# make install    installs the command, the library and its headers under PREFIX
# make format     formats all sources
# make reference  rewrites the attribute and trace tables of docs/reference.md
# make docs       rewrites the docs' results from studies/runs; FROM="DIR..." first adds those folders' runs
#
# Each first installs what it needs, and says so. NS3_PREFIX selects an ns-3 other than Debian's.

PREFIX ?= $(HOME)/.local
PROFILE ?= release
PYTHON ?= python3
FUZZ_SECONDS ?= 600
FUZZ ?= $(basename $(notdir $(wildcard fuzz/targets/*.rs)))
JOBS ?= $(shell getconf _NPROCESSORS_ONLN)

# Cargo, CMake and pip all build Rust here, so each crate is compiled once.
export CARGO_TARGET_DIR ?= $(CURDIR)/target
export CMAKE_BUILD_PARALLEL_LEVEL := $(JOBS)

VENV := build/venv
CXX_FILES = $(shell find cpp examples ns3-module tests -name '*.cc' -o -name '*.h')
CMAKE_release := -DCMAKE_BUILD_TYPE=Release
CMAKE_dev := -DCMAKE_BUILD_TYPE=Debug -DCMAKE_CXX_FLAGS_DEBUG=-O0 -DJITROUTE_WERROR=ON
cmake_options = $(CMAKE_$(1)) -DJITROUTE_CARGO_PROFILE=$(1) \
    '-DJITROUTE_CARGO_TARGET_DIR=$(abspath $(CARGO_TARGET_DIR))'

.PHONY: run docs install test lint test-rust test-ns3 test-python test-slurm test-memory test-churn \
    bench fuzz python-package format reference setup setup-test clean
.NOTPARALLEL:

run: setup
	cargo run --locked --release -- reproduce window-jitter --radio wavelan --out build/report --other-builds=redo

docs:
	cargo run --locked --no-default-features --features cli -- report --docs . $(FROM)

install: setup
	cargo build --locked --profile $(PROFILE) --bin jitroute
	cmake -S . -B build/$(PROFILE) -G Ninja $(call cmake_options,$(PROFILE))
	cmake --build build/$(PROFILE) --target jitroute
	cmake --install build/$(PROFILE) --prefix "$(prefix)"
	install -d "$(DESTDIR)$(prefix)/bin"
	install "$(CARGO_TARGET_DIR)/$(PROFILE:dev=debug)/jitroute" "$(DESTDIR)$(prefix)/bin"

# Some shells leave the ~ in PREFIX=~/somewhere to us.
install: prefix = $(patsubst ~/%,$(HOME)/%,$(PREFIX))

test: lint test-rust test-ns3 test-python
test-rust test-python: export JITROUTE_WERROR := 1

lint: setup-test
	cargo fmt --check
	cargo fmt --check --manifest-path fuzz/Cargo.toml
	clang-format --dry-run --Werror $(CXX_FILES)
	$(VENV)/bin/ruff format --check
	$(VENV)/bin/ruff check
	$(VENV)/bin/mypy
	$(VENV)/bin/docutils --halt=warning ns3-module/doc/jitroute.rst /dev/null
	cargo clippy --locked --all-targets -- -D warnings
	cargo clippy --locked --all-targets --no-default-features -- -D warnings
	CUSTOM_LIBFUZZER_PATH=./libunused.a cargo clippy --locked --manifest-path fuzz/Cargo.toml -- -D warnings
	RUSTDOCFLAGS='-D warnings' cargo doc --locked --no-deps --no-default-features

test-rust: setup-test
	cargo test --locked
	NS3_PREFIX=/nonexistent cargo test --locked --no-default-features --lib

test-ns3: setup-test
	cmake -S . -B build/dev -G Ninja $(call cmake_options,dev) -DJITROUTE_TESTS=ON
	cmake --build build/dev
	ctest --test-dir build/dev -j $(JOBS) --output-on-failure --no-tests=error

# Also tests `make install` and a Rust user's crate.
test-python: python-package
	$(VENV)/bin/pytest

# Not a part of `make test`: it installs Slurm, and needs root or sudo.
test-slurm: setup
	@scripts/setup.sh slurm
	scripts/with-slurm.sh cargo test --locked --test sweep -- --ignored --test-threads=1 slurm

# These three take too long to be a part of `make test`.
test-memory: setup
	CXXFLAGS=-fsanitize=address cmake -S . -B build/asan -G Ninja $(call cmake_options,dev) -DJITROUTE_TESTS=ON
	cmake --build build/asan
	ctest --test-dir build/asan --output-on-failure --no-tests=error -R ns3-suite

test-churn:
	cargo test --locked --release --test agents -- --ignored churn

fuzz:
	@scripts/setup.sh fuzz
	for target in $(FUZZ); do \
	    mkdir -p build/corpus/$$target && \
	    cargo fuzz run --sanitizer none --target-dir $(CARGO_TARGET_DIR)/fuzz $$target build/corpus/$$target \
	        $$(find fuzz/seeds -maxdepth 1 -name $$target) -- -max_total_time=$(FUZZ_SECONDS) -timeout=10 \
	        -len_control=0 -rss_limit_mb=1024 -print_final_stats=1 || exit; \
	done

bench:
	@scripts/setup.sh bench
ifeq ($(filter-out gains,$(BENCH)),)
	cargo build --locked --release --no-default-features --features ns3
	install -D "$(CARGO_TARGET_DIR)/release/jitroute" build/plain/jitroute
endif
	JITROUTE_PLAIN="$(CURDIR)/build/plain/jitroute" cargo bench --locked --bench '$(or $(BENCH),*)'

python-package: setup-test
	CMAKE_ARGS="$(call cmake_options,dev)" SKBUILD_CMAKE_BUILD_TYPE=Debug $(VENV)/bin/pip install --quiet .

reference: python-package
	$(VENV)/bin/python tests/python/reference.py

format: setup-test
	cargo fmt
	cargo fmt --manifest-path fuzz/Cargo.toml
	clang-format -i $(CXX_FILES)
	$(VENV)/bin/ruff format

setup:
	@scripts/setup.sh build

setup-test:
	@scripts/setup.sh test
	@cmp -s scripts/requirements.txt $(VENV)/requirements.txt || { \
	    echo "Installing Python tools in $(VENV):" $$(cat scripts/requirements.txt) && \
	    $(PYTHON) -m venv $(VENV) && \
	    $(VENV)/bin/pip install --quiet -r scripts/requirements.txt && \
	    cp scripts/requirements.txt $(VENV)/requirements.txt; }

clean:
	rm -rf build dist target
