# A thin front for CMake. Each target first installs the Debian packages that it lacks.
JOBS ?= $(shell nproc)
FUZZ_SECONDS ?= 30
C_FILES = $(shell find include src interfaces examples tests bench -name '*.[ch]')
CTEST = ctest --output-on-failure --parallel $(JOBS) --test-dir
MAKEFLAGS += --no-print-directory
.NOTPARALLEL:
.PHONY: all mpi run paper test bench stress fuzz sanitize lint format install-check deb clean tools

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
	@packages/install run mpi test
	$(call build,build,-DGOUGE_TESTS=ON)

run: all
	build/gouge layer

paper: all
	build/gouge paper

test: tools
	$(CTEST) build

bench: tools
	build/bench/bench build/gouge build/bench/output

stress: tools
	build/tests/stress 2050 310 $(SEED) 2>build/stress.log

sanitize:
	@packages/install run mpi test check
	$(call build,build-sanitize,-DCMAKE_C_COMPILER=clang -DCMAKE_C_FLAGS_RELEASE=-O1 -DGOUGE_TESTS=ON -DGOUGE_SANITIZE=ON)
	$(CTEST) build-sanitize

fuzz:
	@packages/install run check
	$(call build,build-fuzz,-DCMAKE_C_COMPILER=clang -DCMAKE_C_FLAGS_RELEASE=-O1 -DGOUGE_FUZZ=ON -DGOUGE_MPI=OFF)
	tests/fuzz/run build-fuzz $(FUZZ_SECONDS)

lint:
	@packages/install run mpi test check
	@clang-format --dry-run --Werror $(C_FILES)
	@cmake -S . -B build-lint --log-level=WARNING -DCMAKE_C_COMPILER=clang -DGOUGE_TESTS=ON -DGOUGE_FUZZ=ON
	@echo $(filter %.c,$(C_FILES)) | xargs -n 1 -P $(JOBS) clang-tidy --quiet -p build-lint
	/usr/bin/python3 -m flake8
	/usr/bin/python3 -m mypy interfaces/python examples setup.py

format:
	@clang-format -i $(C_FILES)

install-check: all
	@packages/install check test
	tests/install/run build

deb: all
	@packages/install check
	cpack --config build/CPackConfig.cmake -B dist

clean:
	rm -rf build build-sanitize build-fuzz build-lint build-python
