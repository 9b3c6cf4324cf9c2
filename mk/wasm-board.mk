# The emulated board of the WebAssembly build: `dsc run` in the npm package, and a board for a page.

PORTABLE_EMULATOR = $(addprefix src/emulator/,booting.c flash.c identity.c io_target.c outputs.c power.c state.c)
WASM_SOURCES += $(PORTABLE_EMULATOR) $(call all_sources_in,src/ports/hosted src/ports/wasm) \
	src/cli/running.c src/cli/commands/emu.c $(BUILD)/generated/panel_assets.c
NPM_EXTENSIONS += src/ports/wasm/js/node/extension.mjs

BOARD_MODULES = src/ports/wasm/js/node_modules/.package-lock.json

$(BUILD)/npm/bin/dsc.cjs: $(wildcard src/ports/wasm/js/*.mjs src/ports/wasm/js/node/*.mjs) $(BOARD_MODULES)
lint-javascript: $(BOARD_MODULES)

$(BOARD_MODULES): src/ports/wasm/js/package.json src/ports/wasm/js/package-lock.json
	cd $(<D) && npm ci --no-audit --no-fund --ignore-scripts
