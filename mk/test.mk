# `make test` runs every test against a build with AddressSanitizer and UBSan, in build/sanitized.
# `make unit-tests UNIT='store/*'` and `make e2e-tests E2E=tests/e2e/upload.test.mjs` run a part.

TEST_PACKAGES += libcriterion-dev nodejs npm chromium openssl curl lcov
SANITIZED = $(BUILD)/sanitized
SANITIZERS = -fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer
MAKE_SANITIZED = $(MAKE) $(PARALLEL) BUILD=$(SANITIZED) CFLAGS='-O1 -g1 $(SANITIZERS)'
SANITIZER_OPTIONS = ASAN_OPTIONS=detect_leaks=1:abort_on_error=1 UBSAN_OPTIONS=abort_on_error=1:print_stacktrace=1
E2E ?= $(sort $(wildcard tests/e2e/*.test.mjs tests/e2e/*/*.test.mjs))
UNIT ?= *
# Playwright and vsce need a newer Node.js than Debian 12 has, so on Linux npm brings one.
NODE = $(firstword $(shell ls $(CURDIR)/node_modules/node-linux-*/bin/node 2>/dev/null) node)

.PHONY: test test-packages test-programs unit-tests e2e-tests

test: test-packages
	@$(MAKE) unit-tests
	@$(MAKE) e2e-tests

test-packages:
	@scripts/install-packages $(BUILD_PACKAGES) $(TEST_PACKAGES)

# Other files add what their end-to-end tests run.
test-programs: all

unit-tests:
	@$(MAKE_SANITIZED) $(SANITIZED)/tests/unit
	$(SANITIZER_OPTIONS) $(SANITIZED)/tests/unit --filter '$(UNIT)'

e2e-tests: node_modules/.package-lock.json
	@$(MAKE_SANITIZED) test-programs
	@$(SANITIZER_OPTIONS) DSC_BUILD=$(abspath $(SANITIZED)) $(NODE) --test $(E2E)

$(BUILD)/tests/unit: $(call objects_of,$(call sources_in,tests/unit)) $(BUILD)/libdsc.a
	@mkdir -p $(@D)
	@$(LINK) -o $@ $^ $(LDLIBS) $(shell pkg-config --libs criterion)

node_modules/.package-lock.json: package.json package-lock.json
	npm ci --no-audit --no-fund
