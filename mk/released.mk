# The tests of compatibility run the first release beside this build. It is made from git's history,
# so they are skipped, and say so, in a tree that has none.

RELEASED_COMMIT = e9e3d5b
RELEASED ?= build/released
export DSC_RELEASED = $(abspath $(RELEASED))/build

.PHONY: released

released:
	@scripts/build-released $(RELEASED_COMMIT) $(RELEASED)
