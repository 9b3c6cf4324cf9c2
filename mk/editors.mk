# `make vsix` packs the VS Code extension, and `make test-vscode` drives it in a real VS Code.

TEST_PACKAGES += neovim zsh unzip
LINT_PACKAGES += lua-check
VSCODE_MODULES = editors/vscode/node_modules/.package-lock.json
VSIX_SOURCES = $(wildcard editors/vscode/*.* editors/vscode/src/*)
VSIX_FOLDER = $(BUILD)/vsix
CODE_SERVER = tests/vscode/node_modules/code-server/lib/vscode
NPM_CI = npm ci --no-audit --no-fund --ignore-scripts

.PHONY: vsix test-vscode lint-editors

vsix: $(BUILD)/dscript.vsix

# The extension's dsc is the npm package, whose makefile is read after this one.
.SECONDEXPANSION:
$(BUILD)/dscript.vsix: $$(NPM_PACKAGE) $(VSIX_SOURCES) $(VSIX_FOLDER)/node_modules/.package-lock.json $(VSCODE_MODULES) node_modules/.package-lock.json
	$(RM) -r $(VSIX_FOLDER)/src $(VSIX_FOLDER)/dsc
	cp -R LICENSE editors/vscode/*.* editors/vscode/src $(VSIX_FOLDER)
	mkdir $(VSIX_FOLDER)/dsc
	tar -xzf $(NPM_PACKAGE) -C $(VSIX_FOLDER)/dsc --strip-components=1
	cd $(VSIX_FOLDER) && $(NODE) $(CURDIR)/editors/vscode/node_modules/.bin/vsce package --allow-missing-repository -o $(abspath $@) >/dev/null

$(VSIX_FOLDER)/node_modules/.package-lock.json: editors/vscode/package.json editors/vscode/package-lock.json
	@mkdir -p $(VSIX_FOLDER)
	cp $^ $(VSIX_FOLDER)
	cd $(VSIX_FOLDER) && $(NPM_CI) --omit=dev

$(VSCODE_MODULES): editors/vscode/package.json editors/vscode/package-lock.json
	cd editors/vscode && $(NPM_CI)

test-vscode:
	@scripts/install-packages $(BUILD_PACKAGES) nodejs npm chromium ripgrep
	@$(MAKE) $(PARALLEL) all vsix $(CODE_SERVER)/node_modules/.package-lock.json
	@DSC_BUILD=$(abspath $(BUILD)) $(RUN_TESTS) $(wildcard tests/vscode/*.test.mjs)

# The install scripts would download ripgrep, and compile add-ons that these tests do not reach.
# Most built-in extensions lack their dependencies here, and would only slow the tests.
$(CODE_SERVER)/node_modules/.package-lock.json: tests/vscode/package.json tests/vscode/package-lock.json
	cd tests/vscode && $(NPM_CI)
	cd $(CODE_SERVER) && $(NPM_CI) --omit=dev --legacy-peer-deps
	find $(CODE_SERVER)/extensions -mindepth 1 -maxdepth 1 ! -name theme-defaults ! -name json ! -name html -exec rm -r {} +
	mkdir -p $(@D)/@vscode/ripgrep/bin
	ln -s "$$(command -v rg)" $(@D)/@vscode/ripgrep/bin/rg

lint-all: lint-editors

lint-editors: $(VSCODE_MODULES) node_modules/.package-lock.json
	npx tsc -p editors/vscode/jsconfig.json
	luacheck --quiet --globals vim bit -- $(call files_named,editors/vim tests bench,*.lua)
	shellcheck editors/completions/dsc.bash
	zsh -n editors/completions/_dsc
