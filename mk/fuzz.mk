# `make fuzz` builds the libFuzzer targets and runs each for FUZZ_SECONDS; FUZZ=name picks some.
# It also runs the model test of settings, called `model`, with new seeds for twice that time.
# `make fuzz-briefly`, which CI runs, makes a short pass with a fixed seed.

FUZZ_PACKAGES = clang libclang-rt-dev unzip
FUZZ ?= $(basename $(notdir $(wildcard tests/fuzz/*.c))) model
FUZZ_TARGETS = $(filter-out model,$(FUZZ))
FUZZ_SECONDS ?= 300
FUZZ_FLAGS = -max_total_time=$(FUZZ_SECONDS)
FUZZING = $(BUILD)/fuzzing

.PHONY: fuzz fuzz-briefly fuzz-model

fuzz: $(if $(filter model,$(FUZZ)),fuzz-model)

fuzz-model:
	@MODEL_SEED=$${MODEL_SEED:-$$(date +%s)} MODEL_SECONDS=$$((2 * $(FUZZ_SECONDS))) \
	    TEST_SECONDS=$$((2 * $(FUZZ_SECONDS) + 900)) $(MAKE) test-model

fuzz-briefly: FUZZ_FLAGS = -seed=1 -runs=1500
fuzz fuzz-briefly:
	@scripts/install-packages $(BUILD_PACKAGES) $(FUZZ_PACKAGES)
	@$(MAKE) $(PARALLEL) $(BUILD)/dsc
	@$(MAKE) $(PARALLEL) BUILD=$(FUZZING) CC=clang CFLAGS='-O1 -g -DEVERY_ALLOCATION_ALONE -fsanitize=fuzzer-no-link $(SANITIZERS)' $(FUZZING)/libdsc.a $(FUZZ_TARGETS:%=$(FUZZING)/fuzz/%)
	@for target in $(FUZZ_TARGETS); do tests/fuzz/run $(FUZZING) $$target $(FUZZ_FLAGS) || exit 1; done

# Clang takes minutes to optimise the VM's chains once it has instrumented them.
$(BUILD)/objects/src/runtime/vm/vm.o: COMPILE += $(if $(findstring fuzzer,$(CFLAGS)),-O0)

$(BUILD)/fuzz/%: $(call objects_of,tests/fuzz/%.c tests/fuzz/support/fuzz.c) $(BUILD)/libdsc.a
	@mkdir -p $(@D)
	@$(LINK) -fsanitize=fuzzer -o $@ $^ $(LDLIBS)
