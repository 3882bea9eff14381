# Fonts, code pages, profiles and the web page become C source. The tools run on the build machine,
# and what they write is the same for every compiler and target, so all builds share it.
BUILD_CC ?= cc
BUILD_PKG_CONFIG ?= pkg-config
FONT_FOLDER ?= /usr/share/fonts/X11/misc
GENERATED := build/generated

FONTS := $(sort $(shell awk '/^[0-9]/ {for (i = 4; i <= NF; i++) {sub(/:.*/, "", $$i); print $$i}}' fonts/chains.txt))
GENERIC_PROFILES := profiles/generic-58.ini profiles/generic-80.ini
PROFILES := $(GENERIC_PROFILES) $(filter-out $(GENERIC_PROFILES),$(sort $(wildcard profiles/*.ini)))

build/tools/bake_atlas: TOOL_FLAGS = $(shell $(BUILD_PKG_CONFIG) --cflags --libs freetype2 $(system_headers))
build/tools/%: tools/%.c
	@mkdir -p $(@D) $(GENERATED)
	$(BUILD_CC) -std=c11 -O2 -Isrc $(WARNINGS) -o $@ $< $(TOOL_FLAGS)

# FreeType seeks about in a font, which in a compressed one takes minutes.
$(GENERATED)/fonts/%.pcf:
	@mkdir -p $(@D)
	@test -f $(FONT_FOLDER)/$*.pcf.gz || { echo "$(FONT_FOLDER)/$*.pcf.gz is missing: run make deps" >&2; exit 1; }
	gzip -dc $(FONT_FOLDER)/$*.pcf.gz >$@

$(GENERATED)/atlas.bin: build/tools/bake_atlas fonts/chains.txt $(FONTS:%=$(GENERATED)/fonts/%.pcf)
	$< fonts/chains.txt $(GENERATED)/fonts >$@

$(GENERATED)/atlas.c: build/tools/embed $(GENERATED)/atlas.bin
	$< embedded_atlas $(filter-out $<,$^) >$@

$(GENERATED)/profiles.c: build/tools/embed $(PROFILES)
	$< embedded_profiles $(filter-out $<,$^) >$@

$(GENERATED)/mechanisms.c: build/tools/embed $(sort $(wildcard mechanisms/*.ini))
	$< embedded_mechanisms $(filter-out $<,$^) >$@

$(GENERATED)/web.c: build/tools/embed $(sort $(wildcard web/*)) examples/cafe.hex
	$< embedded_web $(filter-out $<,$^) >$@

$(GENERATED)/code_pages.c: build/tools/bake_code_pages $(sort $(wildcard codepages/*.txt))
	@echo "$< codepages/*.txt >$@"
	@$^ >$@

$(BUILD)/generated/%.o: OBJECT_FLAGS += -Wno-overlength-strings -Wno-missing-field-initializers
$(BUILD)/generated/%.o: $(GENERATED)/%.c
	@mkdir -p $(@D)
	$(COMPILE)
