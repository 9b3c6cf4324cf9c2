# `make npm` packs the WebAssembly build as $(BUILD)/dsc-VERSION.tgz, from the folder $(NPM).
# src/os/wasm/js/node/main.mjs says how another makefile adds JavaScript to it.

NPM = $(BUILD)/npm
NPM_PACKAGE = $(BUILD)/dsc-$(VERSION).tgz

.PHONY: npm test-npm

npm: $(NPM_PACKAGE)

# What only the package has, and that its results are those of the native build.
test-npm: sanitized-programs
	@$(MAKE) $(PARALLEL) npm wasm
	@DSC_NPM=$(abspath $(NPM))/bin/dsc.cjs $(RUN_SANITIZED) tests/npm

$(NPM_PACKAGE): $(NPM)/package.json $(NPM)/bin/dsc.cjs $(NPM)/bin/dsc.wasm
	cd $(NPM) && npm pack --loglevel=warn --pack-destination $(abspath $(@D))

# Node.js starts a CommonJS file sooner than a module.
.SECONDEXPANSION:
$(NPM)/bin/dsc.cjs: $$(WASM_SCRIPTS) $$(NPM_EXTENSIONS) packaging/npm/bundle.mjs $$(NPM_MODULES)
	@node packaging/npm/bundle.mjs $(NPM) $(NPM_EXTENSIONS)

$(NPM)/bin/dsc.wasm: $$(WASM)/dsc.wasm
	@install -D -m 644 $< $@

$(NPM)/package.json: packaging/npm/manifest.json include/dsc/version.h LICENSE $(wildcard docs/*.md lib/*)
	@install -D -m 644 -t $(NPM)/share/dsc/lib $(wildcard lib/*.dsi lib/README.md)
	@install -D -m 644 -t $(NPM)/share/dsc/docs $(wildcard docs/*.md)
	@install -m 644 LICENSE $(NPM)
	@sed -E 's|\]\(([^):#]+\.md)|](share/dsc/docs/\1|g' docs/installing.md >$(NPM)/README.md
	@sed 's/@VERSION@/$(VERSION)/' $< >$@

# bench/wasm.mjs measures the package.
bench: $(if $(filter wasm,$(BENCH)),npm)
