# Two slow suites for the npm package, once it is installed as a user installs it. `make test-package`
# gives it the end-to-end tests, or those that PACKAGE_E2E names. `make test-windows` runs it in
# Windows' own node.exe, under wine. Both take their boards from the native build.

WITH_PACKAGE = tests/package/with-package $(NPM_PACKAGE)
PACKAGE_E2E ?= tests/e2e/uploader tests/e2e tests/package
NODE_EXE = $(abspath $(BUILD))/node-windows/node.exe

.PHONY: test-package test-windows

test-package: sanitized-programs npm
	@$(WITH_PACKAGE) env NODE_OPTIONS='--import "$(CURDIR)/tests/package/preload.mjs"' $(RUN_SANITIZED) $(PACKAGE_E2E)

test-windows: sanitized-programs npm $(NODE_EXE)
	@scripts/install-packages wine wine64
	@$(WITH_PACKAGE) env DSC_NODE_EXE=$(NODE_EXE) DSC_WINE_PREFIX=$(abspath $(BUILD))/wine $(RUN_SANITIZED) tests/windows

$(NODE_EXE):
	@scripts/install-node $(@D) win-64
