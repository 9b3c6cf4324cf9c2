# `make` builds build/dsc and its firmware. Each file in mk/ adds the targets for one job.

BUILD ?= build
CFLAGS ?= -O2 -g
MAKEFLAGS += --no-builtin-rules --no-print-directory
PARALLEL = $(if $(findstring -j,$(MAKEFLAGS)),,-j$(shell nproc))

BUILD_PACKAGES = gcc libc6-dev pkg-config re2c lemon libcjson-dev libzip-dev zlib1g-dev libmbedtls-dev libevent-dev
LIBRARIES = libcjson libzip zlib libevent

WARNINGS = -Wall -Wextra -Wshadow -Wconversion -Wstrict-prototypes -Wmissing-prototypes
LIBRARY_FLAGS = $(patsubst -I%,-isystem %,$(shell pkg-config --cflags $(LIBRARIES) 2>/dev/null))
# Asks pkg-config once, and not before a recipe needs the answer, so that packages can come first.
C_OPTIONS = $(eval C_OPTIONS := -std=c11 -D_GNU_SOURCE -Iinclude -Isrc $(WARNINGS) $(LIBRARY_FLAGS))$(C_OPTIONS)
COMPILE = $(CC) $(C_OPTIONS) -I$(BUILD)/generated $(CPPFLAGS) $(CFLAGS) -MMD -MP
LINK = $(CC) $(CFLAGS) $(LDFLAGS) -Wl,--as-needed
LDLIBS = $(shell pkg-config --libs $(LIBRARIES)) -lmbedcrypto

sources_in = $(sort $(shell find $(1) -name '*.c' 2>/dev/null))
objects_of = $(patsubst %.c,$(BUILD)/objects/%.o,$(1))

# Everything but the programs themselves goes in one library, which the tests link too.
LIBRARY_SOURCES = $(filter-out src/cli/% src/ports/%,$(call sources_in,src)) $(call sources_in,src/ports/virtual)
GENERATED_OBJECTS = $(addprefix $(BUILD)/generated/,scanner.o grammar.o web_assets.o template_assets.o)
COMMANDS = $(basename $(notdir $(call sources_in,src/cli/commands)))

.PHONY: all packages clean FORCE
.DELETE_ON_ERROR:
.SECONDARY:

all: $(BUILD)/dsc

include $(sort $(wildcard mk/*.mk))

$(BUILD)/dsc: $(call objects_of,$(call sources_in,src/cli)) $(BUILD)/libdsc.a
	@echo "LINK $@"
	@$(LINK) -pthread -o $@ $^ $(LDLIBS)

$(BUILD)/libdsc.a: $(call objects_of,$(LIBRARY_SOURCES)) $(GENERATED_OBJECTS)
	@$(RM) $@
	@$(AR) qcs $@ $^

$(BUILD)/objects/%.o: %.c | $(BUILD)/generated/commands.inc
	@mkdir -p $(@D)
	@echo "CC $<"
	@$(COMPILE) -c -o $@ $<

$(BUILD)/generated/%.o: $(BUILD)/generated/%.c
	@echo "CC $<"
	@$(COMPILE) -DNDEBUG -Wno-conversion -Wno-unused-parameter -Wno-unused-variable -Wno-missing-prototypes -c -o $@ $<

$(BUILD)/generated/scanner.c: src/lexer/scanner.re | $(BUILD)/generated
	re2c -W --no-generation-date -o $@ $<

$(BUILD)/generated/grammar.c: src/parser/grammar.y | $(BUILD)/generated
	lemon -q -d$(@D) $<

# NAME_assets.c defines the table NAME_assets, from the files that it depends on.
$(BUILD)/generated/%_assets.c: scripts/embed | $(BUILD)/generated
	scripts/embed $*_assets $(filter-out scripts/embed,$^) >$@

$(BUILD)/generated/web_assets.c: $(sort $(wildcard src/webpack/assets/*))
$(BUILD)/generated/template_assets.c: $(sort $(wildcard src/cli/template/*.* src/cli/template/*/*.*))

# A file in src/cli/commands is all that a command needs. The list is touched only when it changes.
$(BUILD)/generated/commands.inc: FORCE | $(BUILD)/generated
	@printf 'X(%s)\n' $(COMMANDS) | cmp -s - $@ || printf 'X(%s)\n' $(COMMANDS) >$@

$(BUILD)/objects/src/cli/main.o: $(BUILD)/generated/commands.inc

$(BUILD)/generated:
	@mkdir -p $@

packages:
	@scripts/install-packages $(BUILD_PACKAGES)

clean:
	$(RM) -r $(BUILD)

-include $(shell find $(BUILD)/objects $(BUILD)/generated -name '*.d' 2>/dev/null)
