# `make wasm` builds all of dsc as one WebAssembly module, $(WASM)/dsc.wasm, and its loader with the
# libraries inside, $(WASM)/dsc.mjs. Another makefile adds C to the module with `WASM_SOURCES +=`,
# and a generated file by its place in $(BUILD)/generated.

WASM = $(BUILD)/wasm
WASM_PACKAGES = emscripten clang lld re2c lemon
WASM_CFLAGS ?= -O2
# Only the C library is Emscripten's. Its JavaScript would bring a second idea of files and time.
WASM_SYSROOT ?= /usr/share/emscripten/cache/sysroot
WASM_CC ?= $(filter ccache,$(CC)) clang
WASM_TARGET = --target=wasm32-unknown-emscripten --sysroot=$(WASM_SYSROOT) -mbulk-memory -msign-ext -mnontrapping-fptoint
WASM_COMPILE = $(WASM_CC) $(WASM_TARGET) -mllvm -enable-emscripten-sjlj -std=c11 -Iinclude -Isrc -I$(BUILD)/generated $(WASM_CFLAGS) -MMD -MP
WASM_LIBRARIES = -L$(WASM_SYSROOT)/lib/wasm32-emscripten -lstandalonewasm-memgrow -lc -ldlmalloc -lcompiler_rt
# With the stack first, running out of it traps and overwrites nothing.
WASM_LAYOUT = --no-entry --stack-first -z stack-size=8388608 --max-memory=2147483648 --export-table
WASM_EXPORTS = malloc free setThrew stackSave stackRestore __wasm_call_ctors

NATIVE_ONLY = src/os/posix/% src/ports/% src/emulator/%
WASM_SOURCES += $(filter-out $(NATIVE_ONLY),$(call all_sources_in,src)) $(call sources_in,src/ports/virtual) $(GENERATED_OBJECTS:.o=.c)
WASM_OBJECTS = $(patsubst %.c,$(WASM)/objects/%.o,$(sort $(WASM_SOURCES:$(BUILD)/%=%)))

NPM_MODULES = packaging/npm/node_modules/.package-lock.json
WASM_SCRIPTS = $(shell find src/os/wasm/js -name '*.mjs')
ESBUILD = NODE_PATH=packaging/npm/node_modules packaging/npm/node_modules/.bin/esbuild --bundle --log-level=warning

.PHONY: wasm wasm-packages

wasm: $(WASM)/dsc.wasm $(WASM)/dsc.mjs

wasm-packages:
	@scripts/install-packages $(WASM_PACKAGES)

# The list is expanded a second time, once every makefile has added to it.
.SECONDEXPANSION:
$(WASM)/dsc.wasm: $$(WASM_OBJECTS)
	@echo "LINK $@"
	@wasm-ld $(WASM_LAYOUT) $(addprefix --export=,$(WASM_EXPORTS)) --allow-undefined-file=src/os/wasm/runtime.imports --strip-debug -o $@ $^ $(WASM_LIBRARIES)

$(WASM)/objects/%.o: %.c | $(BUILD)/generated/commands.inc wasm-packages
	@mkdir -p $(@D)
	@echo "CC $< (WebAssembly)"
	@$(WASM_COMPILE) $(WARNINGS) -c -o $@ $<

$(WASM)/objects/generated/%.o: $(BUILD)/generated/%.c | wasm-packages
	@mkdir -p $(@D)
	@$(WASM_COMPILE) -DNDEBUG -c -o $@ $<

$(WASM)/objects/src/cli/main.o: $(BUILD)/generated/commands.inc

$(WASM)/dsc.mjs: $(WASM_SCRIPTS) $(NPM_MODULES)
	@$(ESBUILD) --format=esm --outfile=$@ src/os/wasm/js/dsc.mjs

$(NPM_MODULES): packaging/npm/package.json packaging/npm/package-lock.json
	cd packaging/npm && npm ci --no-audit --no-fund --ignore-scripts

-include $(shell find $(WASM)/objects -name '*.d' 2>/dev/null)

# These files are linted as the WebAssembly that they become.
LINT_PACKAGES += $(WASM_PACKAGES)
WASM_LINTED = $(patsubst %,$(BUILD)/lint/%.ok,$(shell find src -path '*/wasm/*.c'))
$(WASM_LINTED): LINT_CC = clang
$(WASM_LINTED): LINT_OPTIONS = $(WASM_TARGET)
lint-javascript: $(NPM_MODULES)
