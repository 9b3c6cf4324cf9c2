# `make playground` writes the playground as one file, and `make test-playground` tries it in Chromium.

PLAYGROUND = $(BUILD)/playground/index.html
PLAYGROUND_MODULES = playground/node_modules/.package-lock.json
PLAYGROUND_FILES = $(call files_named,playground examples lib src/os/wasm/js src/ports/wasm/js,*.*) editors/vscode/dscript.tmLanguage.json include/dsc/boards.h LICENSE

.PHONY: playground playground-packages test-playground lint-playground

playground: playground-packages
	@$(MAKE) $(PARALLEL) $(PLAYGROUND)

playground-packages:
	@scripts/install-packages nodejs npm

# mk/wasm.mk is read after this file, so its names are expanded late.
.SECONDEXPANSION:
$(PLAYGROUND): $$(WASM)/dsc.wasm $$(NPM_MODULES) $(PLAYGROUND_MODULES) $$(PLAYGROUND_FILES)
	@mkdir -p $(@D)
	node playground/build.mjs $(WASM)/dsc.wasm $@

$(PLAYGROUND_MODULES): playground/package.json playground/package-lock.json
	cd playground && npm ci --no-audit --no-fund --ignore-scripts

test-playground: playground
	@scripts/install-packages chromium unzip
	@$(MAKE) node_modules/.package-lock.json
	@DSC_BUILD=$(abspath $(BUILD)) $(RUN_TESTS) --jobs 2 tests/playground

lint-all: lint-playground

lint-playground: $(PLAYGROUND_MODULES) $$(NPM_MODULES) node_modules/.package-lock.json
	npx tsc -p playground/jsconfig.json
