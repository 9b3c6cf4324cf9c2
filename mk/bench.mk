# `make bench` runs every benchmark, `make bench BENCH=vm` one, and `make bench BENCH=vm WORKLOADS=crc`
# a part of that. docs/performance.md explains them.

BENCH_PACKAGES = lua5.4 luajit hyperfine time wrk socat nodejs
BENCH ?= $(basename $(notdir $(sort $(wildcard bench/*.mjs))))

.PHONY: bench

bench:
	@scripts/install-packages $(BUILD_PACKAGES) $(BENCH_PACKAGES)
	@$(MAKE) $(PARALLEL) all
	@for name in $(BENCH); do DSC_BUILD=$(abspath $(BUILD)) $(NODE) bench/$$name.mjs $(WORKLOADS) || exit 1; done

# For the tests: dsc with the VM that compilers without computed goto get.
test-programs: $(BUILD)/tests/dsc-switch

$(BUILD)/objects/vm-switch.o: src/runtime/vm/vm.c
	@mkdir -p $(@D)
	@$(COMPILE) -DDSC_SWITCH_DISPATCH -c -o $@ $<

$(BUILD)/tests/dsc-switch: $(BUILD)/objects/vm-switch.o $(call objects_of,$(call sources_in,src/cli)) $(BUILD)/libdsc.a
	@mkdir -p $(@D)
	@$(LINK) -pthread -o $@ $^ $(LDLIBS)
