# `make coverage` runs the tests on a build with gcov, and prints the line coverage of each folder.

COVERED = $(BUILD)/covered

.PHONY: coverage

coverage: test-packages node_modules/.package-lock.json
	@$(MAKE) $(PARALLEL) BUILD=$(COVERED) CFLAGS='-O1 --coverage' test-programs $(COVERED)/tests/unit
	@find $(COVERED) -name '*.gcda' -delete
	$(COVERED)/tests/unit
	@DSC_BUILD=$(abspath $(COVERED)) $(NODE) --test $(filter-out %/install.test.mjs,$(E2E))
	@lcov --quiet --capture --directory $(COVERED)/objects/src --output-file $(COVERED)/lcov.info
	@scripts/coverage-by-folder $(COVERED)/lcov.info
