# `make test` runs tests/unit and tests/e2e against a build with AddressSanitizer and
# UBSan, in build/sanitized. `make unit-tests UNIT='store/*'` and `make e2e-tests E2E=FILE` run a part.
#
# Any other folder tests/NAME with a *.test.mjs file below it is a slow suite. .ci/run runs
# `make test-NAME` for each, and a test fails if that target is missing. Write one like this:
#
#     test-NAME: sanitized-programs
#         @scripts/install-packages PACKAGE...
#         @$(RUN_SANITIZED) tests/NAME
#
# For another build, use `DSC_BUILD=FOLDER $(RUN_TESTS) tests/NAME`, which needs only Node.js.
# Both take files, folders and `--jobs N`, and start the files side by side in the order given. They
# print a line for each file, then the failures in full, then `N passed, N failed, N skipped`.
# In the environment, TEST_SECONDS limits each file (900) and PATIENCE_SECONDS each wait (60).

TEST_PACKAGES += libcriterion-dev nodejs npm openssl curl unzip lcov
SANITIZED = $(BUILD)/sanitized
SANITIZERS = -fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer
# -no-pie spares the firmware, which every emulated board is sent, its many relocations.
MAKE_SANITIZED = LDFLAGS=-no-pie $(MAKE) $(PARALLEL) BUILD=$(SANITIZED) CFLAGS='-O1 -g1 -pipe $(SANITIZERS)'
SANITIZER_OPTIONS = ASAN_OPTIONS=detect_leaks=1:abort_on_error=1 UBSAN_OPTIONS=abort_on_error=1:print_stacktrace=1
# Playwright and vsce need a newer Node.js than Debian 12 has, so there conda-forge's is used.
NODE_FOLDER = $(CURDIR)/node_modules/.node
NODE = $(firstword $(shell ls $(NODE_FOLDER)/bin/node 2>/dev/null) node)
RUN_TESTS = $(NODE) tests/runner/run.mjs
RUN_SANITIZED = $(SANITIZER_OPTIONS) DSC_BUILD=$(abspath $(SANITIZED)) $(RUN_TESTS)

# These start first, so that the other files run while they wait.
LONGEST_TESTS = $(addprefix tests/e2e/,uploader ports examples)
E2E ?= $(LONGEST_TESTS) tests/e2e
UNIT ?= *
SLOW_SUITES = $(filter-out e2e,$(sort $(shell find tests -name '*.test.mjs' | cut -d/ -f2)))

.PHONY: test test-packages test-programs sanitized-programs unit-tests e2e-tests list-suites
.PHONY: test-browser test-editors test-model test-packaging test-random

test: sanitized-programs
	@$(MAKE_SANITIZED) $(SANITIZED)/tests/unit
	@$(RUN_SANITIZED) $(SANITIZED)/tests/unit $(E2E)

test-packages:
	@scripts/install-packages $(BUILD_PACKAGES) $(TEST_PACKAGES)

# Other files add what their end-to-end tests run.
test-programs: all

sanitized-programs: test-packages
	@$(MAKE) $(PARALLEL) node_modules/.package-lock.json released
	@$(MAKE_SANITIZED) test-programs

unit-tests: test-packages
	@$(MAKE_SANITIZED) $(SANITIZED)/tests/unit
	$(SANITIZER_OPTIONS) $(SANITIZED)/tests/unit --filter '$(UNIT)'

e2e-tests: sanitized-programs
	@$(RUN_SANITIZED) $(E2E)

list-suites:
	@echo $(SLOW_SUITES)

test-browser: sanitized-programs
	@scripts/install-packages chromium
	@$(RUN_SANITIZED) --jobs 3 tests/browser

test-editors: sanitized-programs
	@$(RUN_SANITIZED) tests/editors

test-model: sanitized-programs
	@$(RUN_SANITIZED) tests/model

test-random: sanitized-programs
	@$(RUN_SANITIZED) tests/random

test-packaging: test-packages
	@$(RUN_TESTS) tests/packaging

# The tests start dsc thousands of times, and GCC's shared sanitizers make each start a third slower.
IS_CLANG = $(findstring clang,$(shell $(CC) --version))
$(BUILD)/dsc $(BUILD)/tests/dsc-switch: private LDFLAGS += \
    $(if $(findstring -fsanitize=address,$(CFLAGS)),$(if $(IS_CLANG),,-static-libasan -static-libubsan))

# UBSan's descriptions of the VM's many chains would make the firmware larger than a board holds.
$(BUILD)/objects/src/runtime/vm/vm.o: COMPILE += \
    $(if $(findstring undefined,$(CFLAGS)),-fsanitize-undefined-trap-on-error)

$(BUILD)/tests/unit: $(call objects_of,$(call sources_in,tests/unit)) $(BUILD)/libdsc.a
	@mkdir -p $(@D)
	@$(LINK) -o $@ $^ $(LDLIBS) $(shell pkg-config --libs criterion)

test-programs: $(BUILD)/tests/compare-formats $(BUILD)/tests/compare-formats-switch

$(BUILD)/tests/compare-formats-switch: $(BUILD)/objects/vm-switch.o
$(BUILD)/tests/compare-formats $(BUILD)/tests/compare-formats-switch: $(call objects_of,tests/random/compare_formats.c) $(BUILD)/libdsc.a
	@mkdir -p $(@D)
	@$(LINK) -pthread -o $@ $(filter %.o,$^) $(filter %.a,$^) $(LDLIBS)

node_modules/.package-lock.json: package.json package-lock.json
	npm ci --no-audit --no-fund
	@scripts/install-node $(NODE_FOLDER)
