CFLAGS ?= -O2 -g
PKG_CONFIG ?= pkg-config
WARNINGS := -Wall -Wextra -Wpedantic -Wshadow -Wstrict-prototypes -Wmissing-prototypes -Wcast-qual \
	-Wwrite-strings -Wformat=2 -Wvla -Wundef -Wno-unused-parameter

# Asks pkg-config on first use, which in `make deps test` is after it has been installed.
lazy = $(eval $(1) := $$(shell $(2)))$($(1))
system_headers = | sed 's/-I/-isystem /g'

# zint has no pkg-config file before 2.13.
CORE_PACKAGES := libqrencode inih
PROGRAM_PACKAGES := libpng zlib freetype2 jansson libevent_extra libevent_core
PACKAGE_CFLAGS = $(call lazy,PACKAGE_CFLAGS,$(PKG_CONFIG) --cflags $(CORE_PACKAGES) $(PROGRAM_PACKAGES) $(system_headers))
CORE_LIBS = $(shell $(PKG_CONFIG) --libs $(CORE_PACKAGES)) -lzint

# Loading shared libraries is most of what one receipt costs. So those that only some commands use
# are linked from their archives, where there are any. Packagers will want ARCHIVES= for none.
ARCHIVES ?= freetype brotlidec brotlicommon jansson event_extra event_core gpiod inih
has_archive = $(filter /%,$(shell $(CC) $(LDFLAGS) -print-file-name=lib$(1).a))
prefer_archives = $(foreach flag,$(1),$(or $(foreach name,$(filter $(ARCHIVES),$(flag:-l%=%)),$(call has_archive,$(name))),$(flag)))
PROGRAM_LIBS = -Wl,--as-needed $(call prefer_archives,$(shell $(PKG_CONFIG) --libs $(if $(ARCHIVES),--static) \
	$(PROGRAM_PACKAGES)) $(GPIO_LIBS) $(CORE_LIBS)) -lm -pthread

# GPIO is v1, v2 or none, and follows the libgpiod that is installed.
GPIO ?= $(call lazy,GPIO,$(PKG_CONFIG) --modversion libgpiod 2>/dev/null | sed 's/\..*//; s/^/v/' | grep . || echo none)
GPIO_LIBS ?= $(if $(filter-out none,$(GPIO)),$(shell $(PKG_CONFIG) --libs libgpiod))

SOURCE_FLAGS = -std=c11 -D_DEFAULT_SOURCE -D_XOPEN_SOURCE=700 -D_FILE_OFFSET_BITS=64 -Iinclude -Isrc \
	$(PACKAGE_CFLAGS)
# A word and the target for each step; V=1 shows the whole commands.
announce = $(if $(V),,@$(if $(findstring s,$(firstword -$(MAKEFLAGS))),,echo '$(1) $@';))
COMPILE = $(call announce,compile) $(CC) $(SOURCE_FLAGS) $(WARNINGS) $(CPPFLAGS) $(CFLAGS) $(OBJECT_FLAGS) -MMD -MP -c -o $@ $<
LINK = $(call announce,link) $(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^

objects = $(patsubst %.c,$(BUILD)/%.o,$(1))
CORE_SOURCES := $(wildcard src/core/*/*.c)
PROGRAM_SOURCES := $(filter-out src/head/gpio_%.c,$(wildcard src/*/*.c))
CORE_OBJECTS := $(call objects,$(CORE_SOURCES)) $(addprefix $(BUILD)/generated/,atlas.o code_pages.o profiles.o)
PROGRAM_OBJECTS := $(call objects,$(PROGRAM_SOURCES)) $(addprefix $(BUILD)/generated/,web.o mechanisms.o) $(BUILD)/gpio.o

$(CORE_OBJECTS): OBJECT_FLAGS += -fPIC -fno-semantic-interposition

$(BUILD)/%.o: %.c
	@mkdir -p $(@D)
	$(COMPILE)

# Rewritten only when the choice changes, so that installing libgpiod later is noticed.
$(BUILD)/gpio.c: FORCE
	@mkdir -p $(@D)
	@echo '#include "head/gpio_$(GPIO).c"' | cmp -s - $@ || echo '#include "head/gpio_$(GPIO).c"' >$@

$(BUILD)/gpio.o: $(BUILD)/gpio.c
	$(COMPILE)

$(PROGRAM): $(PROGRAM_OBJECTS) $(CORE_OBJECTS)
	$(LINK) $(PROGRAM_LIBS)

-include $(wildcard $(addprefix $(BUILD)/,*.d */*.d src/*/*.d src/core/*/*.d tests/*/*.d))
