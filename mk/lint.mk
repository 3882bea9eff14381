.PHONY: lint format lint-format lint-layers lint-scripts lint-web

C_FILES := $(shell find include src tools tests bench examples -name '*.[ch]')
# gpio_v2.c needs a libgpiod that Debian 12 lacks. `make test-gpio` builds it with -Werror.
TIDY_STAMPS = $(patsubst %,$(BUILD)/tidy/%.ok,$(filter-out %/gpio_v1.c %/gpio_v2.c,$(filter %.c,$(C_FILES))) src/head/gpio_$(GPIO).c)
SHELL_SCRIPTS := .ci/run tools/install-packages tools/unpack-packages tools/font-versions tools/lazy-stubs \
	$(wildcard tools/bundle/build-libraries tools/bundle/write-notices) completion/escpos-emu.bash \
	examples/till/test tests/gpio/prepare tests/gpio/init tests/gpio/usb-init $(wildcard tests/*/run)
PYTHON_TOOLS := tools/check-layers tools/write-link-order
LINT_PACKAGES := clang-format clang-tidy flake8 mypy shellcheck groff-base

lint: ## run the formatter's check and every linter
	tools/install-packages $(LINT_PACKAGES)
	@$(MAKE) lint-format lint-layers lint-scripts lint-web $(sort $(TIDY_STAMPS))

format: ## format the C files
	clang-format -i $(C_FILES)

lint-format:
	@clang-format --dry-run --Werror $(C_FILES)

lint-layers: $(PROGRAM)
	tools/check-layers $(BUILD)

$(BUILD)/tidy/%.ok: % .clang-tidy $(filter %.h,$(C_FILES))
	@mkdir -p $(@D)
	@clang-tidy --quiet $< -- $(SOURCE_FLAGS) -Itests >$@.log 2>&1 || { cat $@.log; exit 1; }
	@touch $@

lint-scripts:
	shellcheck $(SHELL_SCRIPTS)
	$(PYTHON) -m flake8 --max-line-length 160 bench examples tests $(PYTHON_TOOLS)
	$(PYTHON) -m mypy --strict --scripts-are-modules --cache-dir $(BUILD)/mypy bench examples/till $(PYTHON_TOOLS)
	! groff -man -ww -z man/* 2>&1 | grep .

lint-web: node_modules/.package-lock.json
	npx eslint web tests
	npx tsc --noEmit --allowJs --checkJs --strict --target es2023 --module es2022 --skipLibCheck web/app.js
