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
C_OPTIONS = $(eval C_OPTIONS := -std=c11 -DDSC_CHAINS -Iinclude -Isrc $(WARNINGS) $(LIBRARY_FLAGS))$(C_OPTIONS)
# Only the folders that talk to the system see more of it than standard C.
FEATURES = $(if $(filter src/os/posix/% src/ports/% src/emulator/% tests/% scripts/%,$<),-D_GNU_SOURCE)
COMPILE = $(CC) $(C_OPTIONS) $(FEATURES) -I$(BUILD)/generated $(CPPFLAGS) $(CFLAGS) -MMD -MP
LINK = $(CC) $(CFLAGS) $(LDFLAGS) -Wl,--as-needed
LDLIBS = $(shell pkg-config --libs $(LIBRARIES)) -lmbedcrypto

all_sources_in = $(sort $(shell find $(1) -name node_modules -prune -o -name '*.c' -print 2>/dev/null))
# A folder named wasm is for the WebAssembly build alone.
sources_in = $(sort $(shell find $(1) -name wasm -prune -o -name '*.c' -print 2>/dev/null))
objects_of = $(patsubst %.c,$(BUILD)/objects/%.o,$(1))

# Everything but the programs themselves goes in one library, which the tests link too.
LIBRARY_SOURCES = $(filter-out src/cli/% src/ports/%,$(call sources_in,src)) $(call sources_in,src/ports/virtual)
GENERATED_OBJECTS = $(addprefix $(BUILD)/generated/,scanner.o grammar.o web_assets.o template_assets.o example_assets.o library_assets.o)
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
	scripts/embed $(EMBED_OPTIONS) $*_assets $(filter-out scripts/embed,$^) >$@

$(BUILD)/generated/web_assets.c: $(sort $(wildcard src/webpack/assets/*))
$(BUILD)/generated/template_assets.c: $(sort $(wildcard src/cli/template/*.* src/cli/template/*/*.*))
$(BUILD)/generated/library_assets.c: $(filter-out lib/main.dsi,$(sort $(wildcard lib/*.dsi)))
# Each example is a template of `dsc new`.
EXAMPLE_FILES = $(wildcard $(addprefix examples/*/,*.dsj dsc.json *.dsi *.md tests/*.dsi webpage/*))
$(BUILD)/generated/example_assets.c: $(sort $(filter-out examples/lib/%,$(EXAMPLE_FILES)))
$(BUILD)/generated/example_assets.c: EMBED_OPTIONS = --under examples

# A file in src/cli/commands is all that a command needs. The list is touched only when it changes.
$(BUILD)/generated/commands.inc: FORCE | $(BUILD)/generated
	@printf 'X(%s)\n' $(COMMANDS) | cmp -s - $@ || printf 'X(%s)\n' $(COMMANDS) >$@

$(BUILD)/objects/src/cli/main.o: $(BUILD)/generated/commands.inc

$(BUILD)/generated/chains.inc: scripts/chains | $(BUILD)/generated
	scripts/chains >$@

$(BUILD)/objects/src/runtime/vm/vm.o $(BUILD)/lint/src/runtime/vm/vm.c.ok: $(BUILD)/generated/chains.inc

$(BUILD)/generated:
	@mkdir -p $@

packages:
	@scripts/install-packages $(BUILD_PACKAGES)

clean:
	$(RM) -r $(BUILD)

-include $(shell find $(BUILD)/objects $(BUILD)/generated -name '*.d' 2>/dev/null)
