# `make fuzz` builds the libFuzzer targets and runs each for FUZZ_SECONDS; FUZZ=name picks some.
# `make fuzz-briefly`, which CI runs, makes a short pass with a fixed seed.

FUZZ_PACKAGES = clang libclang-rt-dev unzip
FUZZ ?= $(basename $(notdir $(wildcard tests/fuzz/*.c)))
FUZZ_SECONDS ?= 300
FUZZ_FLAGS = -max_total_time=$(FUZZ_SECONDS)
FUZZING = $(BUILD)/fuzzing

.PHONY: fuzz fuzz-briefly

fuzz-briefly: FUZZ_FLAGS = -seed=1 -runs=1500
fuzz fuzz-briefly:
	@scripts/install-packages $(BUILD_PACKAGES) $(FUZZ_PACKAGES)
	@$(MAKE) $(PARALLEL) $(BUILD)/dsc
	@$(MAKE) $(PARALLEL) BUILD=$(FUZZING) CC=clang CFLAGS='-O1 -g -DEVERY_ALLOCATION_ALONE -fsanitize=fuzzer-no-link $(SANITIZERS)' $(FUZZ:%=$(FUZZING)/fuzz/%)
	@for target in $(FUZZ); do tests/fuzz/run $(FUZZING) $$target $(FUZZ_FLAGS) || exit 1; done

$(BUILD)/fuzz/%: $(call objects_of,tests/fuzz/%.c tests/fuzz/support/fuzz.c) $(BUILD)/libdsc.a
	@mkdir -p $(@D)
	@$(LINK) -fsanitize=fuzzer -o $@ $^ $(LDLIBS)
