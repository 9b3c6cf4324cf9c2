# `make coverage` runs `make test`'s tests and the browser, model and random suites on a build with
# gcov, and prints the line coverage of each folder.

COVERED = $(BUILD)/covered

.PHONY: coverage

coverage: test-packages node_modules/.package-lock.json released
	@scripts/install-packages chromium lcov
	@$(MAKE) $(PARALLEL) BUILD=$(COVERED) CFLAGS='-O1 --coverage' test-programs $(COVERED)/tests/unit
	@find $(COVERED) -name '*.gcda' -delete
	@DSC_BUILD=$(abspath $(COVERED)) $(RUN_TESTS) $(E2E) $(COVERED)/tests/unit tests/browser tests/model tests/random
	@lcov --quiet --capture --directory $(COVERED)/objects/src --output-file $(COVERED)/lcov.info
	@scripts/coverage-by-folder $(COVERED)/lcov.info
