# `make test-linux-board` runs dsc on Debian's kernel in QEMU, with a USB gadget and GPIO lines.
# The guest runs this computer's programs, so it needs an x86-64 one.

GUEST = $(BUILD)/linux-board
GUEST_PACKAGES = qemu-system-x86 busybox-static cpio xz-utils libelf1 libkmod2

.PHONY: test-linux-board guest-packages

test-linux-board: guest-packages
	@$(MAKE) $(PARALLEL) all released $(GUEST)/system.cpio
	@DSC_BUILD=$(abspath $(BUILD)) $(RUN_TESTS) tests/linux-board

guest-packages:
	@scripts/install-packages $(BUILD_PACKAGES) nodejs $(GUEST_PACKAGES)

$(GUEST)/system.cpio: tests/linux-board/make-guest $(wildcard tests/linux-board/guest/*)
	tests/linux-board/make-guest $(GUEST)

# Only the kernel's own makefiles can compile a module, so `make lint` checks just its layout.
$(BUILD)/lint/tests/linux-board/guest/test_pins.c.ok:
	@mkdir -p $(@D)
	@touch $@
