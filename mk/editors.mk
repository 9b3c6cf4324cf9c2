# `make vsix` packs the VS Code extension.

TEST_PACKAGES += neovim zsh unzip
LINT_PACKAGES += lua-check
VSCODE_MODULES = editors/vscode/node_modules/.package-lock.json

.PHONY: vsix lint-editors

vsix: $(BUILD)/dscript.vsix
test-programs: $(BUILD)/dscript.vsix

$(BUILD)/dscript.vsix: $(VSCODE_MODULES) node_modules/.package-lock.json $(wildcard editors/vscode/*.*)
	@mkdir -p $(@D)
	cd editors/vscode && $(NODE) node_modules/.bin/vsce package --allow-missing-repository --skip-license -o $(abspath $@) >/dev/null

$(VSCODE_MODULES): editors/vscode/package.json editors/vscode/package-lock.json
	cd editors/vscode && npm ci --no-audit --no-fund --ignore-scripts

lint-all: lint-editors

lint-editors: $(VSCODE_MODULES) node_modules/.package-lock.json
	npx tsc -p editors/vscode/jsconfig.json
	luacheck --quiet --globals vim bit -- $(call files_named,editors/vim tests bench,*.lua)
	shellcheck editors/completions/dsc.bash
	zsh -n editors/completions/_dsc
