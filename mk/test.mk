.PHONY: test test-sanitized test-clients test-browser test-gpio test-arm docs bench fuzz

PYTHON ?= /usr/bin/python3
UNITTEST = cd tests/e2e && BUILD=$(BUILD) PYTHONDONTWRITEBYTECODE=1 $(PYTHON) -m unittest
SANITIZERS := -fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer

LIBRARY_OBJECTS := $(filter-out $(BUILD)/src/cli/%,$(PROGRAM_OBJECTS)) $(CORE_OBJECTS)
UNIT_OBJECTS := $(call objects,$(wildcard tests/unit/*.c tests/support/*.c) tests/head/model.c)
TEST_PROGRAMS := $(addprefix $(BUILD)/tests/,unit-tests replay escpos-emu-failing command_matrix)

$(BUILD)/tests/%.o: OBJECT_FLAGS += -Itests -Wno-gnu-zero-variadic-macro-arguments -Wno-missing-field-initializers

$(BUILD)/tests/unit-tests: $(UNIT_OBJECTS) $(LIBRARY_OBJECTS)
	$(LINK) $(PROGRAM_LIBS) $(shell $(PKG_CONFIG) --libs check)

$(BUILD)/tests/replay: $(call objects,tests/head/replay.c tests/head/model.c)
	$(LINK)

# Only our own allocations are to fail, and not those of a library linked from its archive.
$(BUILD)/tests/escpos-emu-failing: override ARCHIVES :=
$(BUILD)/tests/escpos-emu-failing: $(call objects,tests/faults/failing_allocation.c) $(PROGRAM_OBJECTS) $(CORE_OBJECTS)
	$(LINK) -Wl,--wrap=malloc,--wrap=calloc,--wrap=realloc $(PROGRAM_LIBS)

$(BUILD)/tests/command_matrix: $(call objects,tools/command_matrix.c) $(CORE_OBJECTS)
	@mkdir -p $(@D)
	$(LINK) $(CORE_LIBS)

test: $(PROGRAM) $(TEST_PROGRAMS) ## run the unit tests, the golden images and the end-to-end tests
	$(BUILD)/tests/unit-tests
	$(PROGRAM) test golden
	$(UNITTEST)

test-sanitized: ## the same, built by clang with ASan and UBSan
	tools/install-packages $(CLANG_PACKAGES)
	$(MAKE) BUILD=build-sanitized ARCHIVES= CC=clang CFLAGS='-O1 -g -Werror $(SANITIZERS)' test

docs: $(BUILD)/tests/command_matrix ## write docs/commands.md
	$< >docs/commands.md

# Debian 12 has Node.js 18, which newer Playwrights refuse.
node_modules/.package-lock.json: package-lock.json
	command -v npm >/dev/null || tools/install-packages nodejs npm
	npm ci --ignore-scripts --no-audit --no-fund

test-clients: $(PROGRAM) node_modules/.package-lock.json ## print from node-thermal-printer, CUPS and pyserial
	tools/install-packages cups python3-serial
	$(UNITTEST) discover -s ../clients

test-browser: $(PROGRAM) node_modules/.package-lock.json ## drive the live view in headless Chromium
	command -v chromium >/dev/null || tools/install-packages chromium
	BUILD=$(BUILD) node --test --test-reporter=spec tests/browser/page.test.js

test-gpio: $(PROGRAM) $(BUILD)/tests/replay ## run the driver on a real kernel under QEMU, with both libgpiods
	tools/install-packages qemu-system-x86 busybox-static cpio xz-utils debian-archive-keyring
	+tests/gpio/prepare
	$(UNITTEST) discover -s ../gpio

test-arm: $(GENERATED)/atlas.c ## check the golden images on 64-bit and 32-bit ARM under qemu-user
	+tests/arm/run

bench: $(PROGRAM) $(BUILD)/bench/probe ## measure the ratios in docs/performance.md
	tools/install-packages netpbm socat
	$(PYTHON) bench/bench.py $(BUILD)

$(BUILD)/bench/probe: $(call objects,bench/probe.c)
	$(LINK)

FUZZERS := $(patsubst tests/fuzz/%.c,%,$(wildcard tests/fuzz/*.c))
FUZZ_FLAGS := -O1 -g $(SANITIZERS) -fsanitize=fuzzer-no-link -fprofile-instr-generate -fcoverage-mapping
FUZZ_SECONDS ?= 60

$(BUILD)/fuzz-%: $(BUILD)/tests/fuzz/%.o $(call objects,tests/support/outcome.c) $(LIBRARY_OBJECTS)
	$(LINK) -fsanitize=fuzzer $(PROGRAM_LIBS)

fuzz: $(PROGRAM) ## fuzz each reader for FUZZ_SECONDS, and report coverage
	tools/install-packages $(CLANG_PACKAGES) llvm
	$(MAKE) BUILD=build-fuzz CC=clang CFLAGS='$(FUZZ_FLAGS)' $(FUZZERS:%=build-fuzz/fuzz-%)
	tests/fuzz/run $(FUZZ_SECONDS) $(FUZZERS)
