# Building for the processor that ARCH names, in $(BUILD)/ARCH. Debian's libraries for it are
# unpacked there, not installed: installing them would upgrade or remove this computer's own.

TRIPLET_arm64 = aarch64-linux-gnu
TRIPLET_armhf = arm-linux-gnueabihf
PROCESSOR_FLAGS_armhf = -march=armv7-a -mfpu=vfpv3-d16 -D_FILE_OFFSET_BITS=64

# These stay as they are for this computer's own processor. An ARCH in the environment is not ours.
ARCH_BUILD = $(BUILD)
CROSS_ARCH := $(if $(filter command,$(origin ARCH)),$(filter-out $(shell dpkg --print-architecture),$(ARCH)))

.PHONY: cross-tools

ifneq ($(CROSS_ARCH),)
TRIPLET = $(or $(TRIPLET_$(ARCH)),$(error ARCH is arm64 or armhf, not "$(ARCH)"))
ARCH_BUILD = $(BUILD)/$(ARCH)
SYSROOT = $(abspath $(ARCH_BUILD))/sysroot
SYSROOT_PACKAGES = $(sort $(filter %-dev,$(BUILD_PACKAGES)) libgcc-$(shell gcc -dumpversion)-dev)
ARCH_SETTINGS = ARCH= BUILD=$(ARCH_BUILD) AR=$(TRIPLET)-ar \
    CC='$(filter ccache,$(CC)) clang --target=$(TRIPLET) --sysroot=$(SYSROOT) $(PROCESSOR_FLAGS_$(ARCH))'
ARCH_ENVIRONMENT = PKG_CONFIG_PATH= PKG_CONFIG_SYSROOT_DIR=$(SYSROOT) \
    PKG_CONFIG_LIBDIR=$(SYSROOT)/usr/lib/$(TRIPLET)/pkgconfig:$(SYSROOT)/usr/share/pkgconfig

# A change in the list of packages makes the folder anew.
cross-tools:
	@scripts/install-packages $(filter-out %-dev,$(BUILD_PACKAGES)) clang binutils-$(TRIPLET)
	@echo $(SYSROOT) $(SYSROOT_PACKAGES) | cmp -s - $(SYSROOT)/packages || { \
	    $(RM) -r $(ARCH_BUILD) && scripts/make-sysroot $(ARCH) $(SYSROOT) $(SYSROOT_PACKAGES) && \
	    echo $(SYSROOT) $(SYSROOT_PACKAGES) >$(SYSROOT)/packages; }
endif
