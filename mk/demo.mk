# `make demo` runs the relay controller on an emulator.

.PHONY: demo

demo:
	@scripts/install-packages $(BUILD_PACKAGES) curl
	@$(MAKE) $(PARALLEL) all
	@scripts/demo $(BUILD)
