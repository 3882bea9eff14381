.PHONY: test test-sanitized test-clients test-browser test-gpio test-arm docs fuzz

PYTHON ?= /usr/bin/python3
UNITTEST = cd tests/e2e && BUILD=$(BUILD) PYTHONDONTWRITEBYTECODE=1 $(PYTHON) -m unittest
SANITIZERS := -fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer

LIBRARY_OBJECTS := $(filter-out $(BUILD)/src/cli/%,$(PROGRAM_OBJECTS)) $(CORE_OBJECTS)
UNIT_OBJECTS := $(call objects,$(wildcard tests/unit/*.c tests/support/*.c) tests/head/model.c)
TEST_PROGRAMS := $(addprefix $(BUILD)/tests/,unit-tests replay released-client escpos-emu-failing command_matrix)

$(BUILD)/tests/%.o: OBJECT_FLAGS += -Itests -Wno-gnu-zero-variadic-macro-arguments -Wno-missing-field-initializers

$(BUILD)/tests/unit-tests: $(UNIT_OBJECTS) $(LIBRARY_OBJECTS)
	$(LINK) $(PROGRAM_LIBS) $(shell $(PKG_CONFIG) --libs check)

$(BUILD)/tests/replay: $(call objects,tests/head/replay.c tests/head/model.c)
	$(LINK)

$(BUILD)/tests/released-client: $(call objects,tests/released/1.0.0/client.c) $(CORE_OBJECTS)
	$(LINK) $(CORE_LIBS)

$(BUILD)/tests/escpos-emu-failing: $(call objects,tests/faults/failing_allocation.c) $(PROGRAM_OBJECTS) $(CORE_OBJECTS)
	$(LINK) -Wl,--wrap=malloc,--wrap=calloc,--wrap=realloc $(PROGRAM_LIBS)

$(BUILD)/tests/command_matrix: $(call objects,tools/command_matrix.c) $(CORE_OBJECTS)
	@mkdir -p $(@D)
	$(LINK) $(CORE_LIBS)

E2E_TARGETS := $(patsubst tests/e2e/%.py,%,$(wildcard tests/e2e/test_*.py))
.PHONY: $(E2E_TARGETS)

test: $(PROGRAM) $(TEST_PROGRAMS) ## run the unit tests, the golden images and the end-to-end tests
	$(BUILD)/tests/unit-tests
	$(PROGRAM) test golden
	@$(MAKE) --no-print-directory --output-sync $(E2E_TARGETS)

# A target for each file, such as test_cli, so that -j runs several at once.
$(E2E_TARGETS): $(PROGRAM) $(TEST_PROGRAMS)
	@echo $@; $(UNITTEST) $@

test-sanitized: ## the same, built by clang with ASan and UBSan
	tools/install-packages $(CLANG_PACKAGES)
	$(MAKE) BUILD=build-sanitized CC=clang CFLAGS='-O1 -g -Werror $(SANITIZERS)' test

docs: $(BUILD)/tests/command_matrix ## write docs/commands.md
	$< >docs/commands.md

# npm does not try again when a download breaks off, so it gets a second go.
NPM_CI := npm ci --prefer-offline --fetch-timeout=60000 --ignore-scripts --no-audit --no-fund

# Debian 12 has Node.js 18, which newer Playwrights refuse.
node_modules/.package-lock.json: package-lock.json
	command -v npm >/dev/null || tools/install-packages nodejs npm
	$(NPM_CI) || $(NPM_CI)

test-clients: $(PROGRAM) node_modules/.package-lock.json ## print from ReceiptPrinterEncoder, node-thermal-printer, CUPS and pyserial
	tools/install-packages $(CLIENT_PACKAGES)
	$(UNITTEST) discover -s ../clients

test-browser: $(PROGRAM) node_modules/.package-lock.json ## try the live view, a PDF and an SVG in headless Chromium
	command -v chromium >/dev/null || tools/install-packages chromium
	BUILD=$(BUILD) node --test --test-reporter=spec tests/browser/*.test.js

test-gpio: $(PROGRAM) $(BUILD)/tests/replay ## run the head with both libgpiods, and --forward on usblp, on a real kernel under QEMU
	tools/install-packages qemu-system-x86 busybox-static cpio xz-utils debian-archive-keyring
	+tests/gpio/prepare
	$(UNITTEST) discover -s ../gpio

test-arm: $(GENERATED)/atlas.c ## check the golden images on 64-bit and 32-bit ARM under qemu-user
	+tests/arm/run

FUZZERS := $(patsubst tests/fuzz/%.c,%,$(wildcard tests/fuzz/*.c))
FUZZ_FLAGS := -O1 -g $(SANITIZERS) -fsanitize=fuzzer-no-link -fprofile-instr-generate -fcoverage-mapping
FUZZ_SECONDS ?= 60

$(BUILD)/fuzz-%: $(BUILD)/tests/fuzz/%.o $(call objects,tests/support/outcome.c) $(LIBRARY_OBJECTS)
	$(LINK) -fsanitize=fuzzer $(PROGRAM_LIBS)

fuzz: $(PROGRAM) ## fuzz each reader for FUZZ_SECONDS, and report coverage
	tools/install-packages $(CLANG_PACKAGES) llvm
	$(MAKE) BUILD=build-fuzz CC=clang CFLAGS='$(FUZZ_FLAGS)' $(FUZZERS:%=build-fuzz/fuzz-%)
	tests/fuzz/run $(FUZZ_SECONDS) $(FUZZERS)
