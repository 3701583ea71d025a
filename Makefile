# A thin front for CMake. Each target first installs the Debian packages that it lacks.
JOBS ?= $(shell nproc)
FUZZ_SECONDS ?= 30
SEED ?= 1601
LAYERS ?= 120
C_FILES = $(shell find include src interfaces examples tests bench \( -name '*.[ch]' -o -name '*.cpp' \) -not -path 'tests/stored/*')
CTEST = ctest --output-on-failure --parallel $(JOBS) --test-dir
MAKEFLAGS += --no-print-directory
.NOTPARALLEL:
.PHONY: all mpi specimen run paper test bench bench-specimen bench-large bench-drawn figures derivatives reference stress fuzz sanitize lint format install-check cross-check deb clean tools

# $(call build,FOLDER,CMAKE OPTIONS)
define build
	@cmake -S . -B $(1) --log-level=WARNING -DCMAKE_RULE_MESSAGES=OFF -DCMAKE_TARGET_MESSAGES=OFF $(2) $(CMAKE_OPTIONS) >&2
	@cmake --build $(1) --parallel $(JOBS) >&2
endef

all:
	@packages/install run
	$(call build,build)

mpi:
	@packages/install run mpi
	$(call build,build)

tools:
	@packages/install run mpi specimen test
	$(call build,build,-DGOUGE_TESTS=ON)

run: all
	build/gouge layer

specimen:
	@packages/install run mpi specimen
	$(call build,build)
	build/gouge specimen

paper: all
	build/gouge paper

test: tools
	$(CTEST) build

bench: tools
	build/bench/bench build/gouge build/bench/output $(EARLIER)

bench-specimen: tools
	/usr/bin/python3 bench/specimen.py build/gouge build/bench/specimen $(EARLIER)

bench-large: tools
	/usr/bin/python3 bench/large.py build/gouge build/bench/large $(PARTS)

bench-drawn: tools
	build/tests/print_layers $(LAYERS) $(SEED) | /usr/bin/python3 bench/drawn.py build/gouge build/bench/drawn $(EARLIER)

figures: tools
	/usr/bin/python3 -B docs/draw.py build/gouge build/figures
	build/gouge --keys >docs/keys.md

derivatives:
	@packages/install test
	/usr/bin/python3 -B src/material/inside/derive.py >derivatives.tmp
	mv derivatives.tmp src/material/inside/derivatives.inc

reference: all
	@packages/install reference
	/usr/bin/python3 -B tests/reference/remake.py build $(TABLE) "$(ONLY)"

stress: tools
	build/tests/stress 2050 310 $(SEED) 2>build/stress.log
	build/tests/stress_wet 300 $(SEED) 2>>build/stress.log
	GOUGE_LIBRARY=build/libgouge.so PYTHONPATH=interfaces/python /usr/bin/python3 -B tests/stress/coverage.py layer 200 $(SEED)
	/usr/bin/python3 -B tests/stress/brittle.py build/gouge 300 30 $(SEED) 2>>build/stress.log
	/usr/bin/python3 -B tests/stress/reservoir.py build/gouge 60 $(SEED) 2>>build/stress.log
	/usr/bin/python3 -B tests/stress/faults.py build/gouge 200 $(SEED) 2>>build/stress.log
	/usr/bin/python3 -B tests/stress/starts.py build/gouge 2000

sanitize:
	@packages/install run mpi specimen test check
	$(call build,build-sanitize,-DCMAKE_C_COMPILER=clang -DCMAKE_C_FLAGS_RELEASE=-O1 -DGOUGE_TESTS=ON -DGOUGE_SANITIZE=ON)
	@# Following dynamic thread-local storage can crash the leak checker itself.
	ASAN_OPTIONS=intercept_tls_get_addr=0 $(CTEST) build-sanitize $(if $(QUICK),--label-exclude long)

fuzz:
	@packages/install run check
	$(call build,build-fuzz,-DCMAKE_C_COMPILER=clang -DCMAKE_C_FLAGS_RELEASE=-O1 -DGOUGE_FUZZ=ON -DGOUGE_MPI=OFF -DGOUGE_SPECIMEN=OFF)
	tests/fuzz/run build-fuzz $(FUZZ_SECONDS)

lint:
	@packages/install run mpi specimen test check
	@clang-format --dry-run --Werror $(C_FILES)
	@cmake -S . -B build-lint --log-level=WARNING -DCMAKE_C_COMPILER=clang -DGOUGE_TESTS=ON -DGOUGE_FUZZ=ON
	@echo $(filter %.c,$(C_FILES)) | xargs -n 1 -P $(JOBS) clang-tidy --quiet -p build-lint
	/usr/bin/python3 -m flake8
	/usr/bin/python3 -m mypy interfaces/python examples src bench docs setup.py

format:
	@clang-format -i $(C_FILES)

install-check: all
	@packages/install check deb test
	tests/install/run build

deb: all
	@packages/install deb
	cpack --config build/CPackConfig.cmake -B dist

cross-check:
	@packages/install run cross
	$(call build,build-aarch64,-DCMAKE_SYSTEM_NAME=Linux -DCMAKE_SYSTEM_PROCESSOR=aarch64 -DCMAKE_C_COMPILER=aarch64-linux-gnu-gcc -DGOUGE_HOSTS_ONLY=ON)
	tests/cross/run build-aarch64

clean:
	rm -rf build build-sanitize build-fuzz build-lint build-python build-aarch64
