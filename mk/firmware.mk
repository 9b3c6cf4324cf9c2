# `make firmware` builds the bare-metal port and holds it to its limits, `make qemu-board` starts it,
# and `make test-firmware` tests it in QEMU. docs/porting.md describes them.

FIRMWARE_PACKAGES = gcc-arm-none-eabi gcc-mipsel-linux-gnu
QEMU_PACKAGES = qemu-system-arm
LINT_PACKAGES += gcc-arm-none-eabi
FIRMWARE_CODE_LIMIT = 40960
FIRMWARE_RAM_LIMIT = 8192
FIRMWARE_TESTS ?= tests/firmware

CORE_SOURCES = $(call sources_in,src/runtime src/formats)
FREESTANDING = -std=c11 -ffreestanding -Iinclude -Isrc $(WARNINGS) -Wcast-align=strict -Werror -Os -MMD -MP

CORTEX = src/ports/cortex-m
CORTEX_CC = arm-none-eabi-gcc
CORTEX_TARGET = -mcpu=cortex-m3 -mthumb -mno-unaligned-access
# These optimisations are on at -Os, and cost 1 KiB between them.
CORTEX_SMALLER = -fno-inline-functions-called-once -fno-ipa-sra -fno-move-loop-invariants -fno-tree-loop-optimize -fno-caller-saves
# Optimising at link time saves more than 1 KiB. The objects keep plain code too, for the tests' links.
CORTEX_LTO = -flto -flto-partition=one -ffat-lto-objects
# A switch makes the interpreter 3 KiB smaller, and it still has time to spare.
CORTEX_COMPILE = $(CORTEX_CC) $(CORTEX_TARGET) $(FREESTANDING) -g -ffunction-sections -fdata-sections \
    $(CORTEX_SMALLER) $(CORTEX_LTO) -DDSC_SWITCH_DISPATCH -DDSC_FORMAT_1_ONLY \
    -DDSC_NO_NETWORK -DDSC_LACKED_NEEDS=NEEDS_SERIAL_OPTIONS -ffile-prefix-map=$(CURDIR)=.
# The bootloader must end below 0xF000, where scripts/qemu-board puts the Straps of chip.h.
CHIP_SIZES = ram_size=4M firmware_limit=1M bootloader_limit=60K
cortex_link = $(CORTEX_CC) $(CORTEX_TARGET) -nostdlib -Wl,--gc-sections,--nmagic $(CHIP_SIZES:%=-Wl,--defsym=%) \
    -Wl,--defsym=image_start=$(1),--defsym=image_limit=$(if $(filter 0,$(1)),bootloader,firmware)_limit \
    -Os $(CORTEX_SMALLER) $(CORTEX_LTO) -gz -T $(CORTEX)/link.ld -o $@ $(filter %.o,$^) -lgcc
cortex_objects = $(patsubst %.c,$(BUILD)/objects/cortex-m/%.o,$(1))

# The port has no network, so it leaves out the website's code (see no_site.c) and these built-ins.
CORTEX_LACKS = src/runtime/site/% $(addprefix src/runtime/builtins/,network% cipher.c serial_options.c)
CORTEX_CORE = $(filter-out $(CORTEX_LACKS),$(CORE_SOURCES))
CORTEX_SOURCES = $(CORTEX_CORE) $(filter-out %/bootloader.c,$(call sources_in,$(CORTEX)))
BOOTLOADER_SOURCES = $(filter-out %/firmware.c,$(CORTEX_SOURCES)) $(CORTEX)/bootloader.c
CORTEX_IMAGES = $(addprefix $(BUILD)/firmware/cortex-m,.elf -bootloader.elf)
SMALL_IMAGES = $(addprefix $(BUILD)/firmware/cortex-m-small,.elf -bootloader.elf)

.PHONY: firmware firmware-checked qemu-board test-firmware

firmware:
	@scripts/install-packages $(FIRMWARE_PACKAGES)
	@$(MAKE) $(PARALLEL) firmware-checked

firmware-checked: $(CORTEX_IMAGES) $(SMALL_IMAGES) $(addprefix $(BUILD)/firmware/,cortex-m.bin cortex-m-small.bin core-mips32.o)
	@scripts/check-firmware-size $(FIRMWARE_CODE_LIMIT) $(FIRMWARE_RAM_LIMIT) $(CORTEX_IMAGES)
	@scripts/check-firmware-size $(FIRMWARE_CODE_LIMIT) $(FIRMWARE_RAM_LIMIT) $(SMALL_IMAGES)

qemu-board: firmware
	@scripts/install-packages $(QEMU_PACKAGES)
	@DSC_BUILD=$(abspath $(BUILD)) scripts/qemu-board $(if $(BOARD),--board $(BOARD)) $(if $(CHIP),--chip $(CHIP))

$(BUILD)/objects/cortex-m/%.o: %.c
	@mkdir -p $(@D)
	@echo "CC $< (Cortex-M)"
	@$(CORTEX_COMPILE) -c -o $@ $<

# The compiler adds calls of these functions too late for link-time optimisation.
$(BUILD)/objects/cortex-m/%/string.o $(BUILD)/objects/cortex-m/%/division.o: CORTEX_LTO =

$(BUILD)/firmware/cortex-m.elf: $(call cortex_objects,$(CORTEX_SOURCES)) $(CORTEX)/link.ld
	@mkdir -p $(@D)
	@$(call cortex_link,firmware_slot)

$(BUILD)/firmware/cortex-m-bootloader.elf: $(call cortex_objects,$(BOOTLOADER_SOURCES)) $(CORTEX)/link.ld
	@mkdir -p $(@D)
	@$(call cortex_link,0)

# The same port within a small chip's memory; see sizes.h. $(1) is the folder and name of its images,
# $(2) a name for its objects, $(3) more options, and $(4) the folder of the core's objects.
define small_chip
$(BUILD)/objects/cortex-m/$(2)/%.o: %.c
	@mkdir -p $$(@D)
	@$$(CORTEX_COMPILE) -DSMALL_CHIP $(3) -c -o $$@ $$<

$(1).elf $(1)-bootloader.elf: CHIP_SIZES = ram_size=32K firmware_limit=40K bootloader_limit=12K
$(1).elf $(1)-bootloader.elf: $(call cortex_objects,$(addprefix $(4),$(CORTEX_CORE))) $(CORTEX)/link.ld

$(1).elf: $(call cortex_objects,$(addprefix $(2)/,$(filter $(CORTEX)/%,$(CORTEX_SOURCES))))
	@mkdir -p $$(@D)
	@$$(call cortex_link,firmware_slot)

$(1)-bootloader.elf: $(call cortex_objects,$(addprefix $(2)/,$(filter $(CORTEX)/%,$(BOOTLOADER_SOURCES))))
	@mkdir -p $$(@D)
	@$$(call cortex_link,0)
endef

$(eval $(call small_chip,$(BUILD)/firmware/cortex-m-small,small))

$(BUILD)/%.bin: $(BUILD)/%.elf
	@arm-none-eabi-objcopy -O binary $< $@

# The whole core for the vendor's processor family. It may need nothing from outside but the
# functions in bytes.h and the compiler's own arithmetic.
MIPS_CC = mipsel-linux-gnu-gcc -march=m4k -EL -msoft-float -mno-abicalls -fno-pic
CORE_IMPORTS = mem(cpy|move|set|chr|cmp)|strlen|__[a-z]+di3

$(BUILD)/objects/mips32/%.o: %.c
	@mkdir -p $(@D)
	@echo "CC $< (MIPS32)"
	@$(MIPS_CC) $(FREESTANDING) -c -o $@ $<

$(BUILD)/firmware/core-mips32.o: $(patsubst %.c,$(BUILD)/objects/mips32/%.o,$(CORE_SOURCES))
	@mkdir -p $(@D)
	@$(MIPS_CC) -nostdlib -r -o $@ $^
	@if mipsel-linux-gnu-nm -uj $@ | grep -vxE '$(CORE_IMPORTS)'; then \
	    echo "error: the core is not freestanding: it needs the above" >&2; exit 1; fi

# For the tests: the same firmware as version 4.99, and firmware that fails in each way.
FAULTY_FIRMWARE = $(patsubst %,$(BUILD)/tests/cortex-m-%.bin,crash hang overflow unaligned relapse)
# And the small chip as version 4.99, and with no room for names.
NAMELESS = $(BUILD)/tests/nameless/firmware/cortex-m-small
SMALL_FOR_TESTS = $(BUILD)/tests/cortex-m-small-4.99.bin $(NAMELESS).bin $(NAMELESS)-bootloader.elf
$(eval $(call small_chip,$(BUILD)/tests/cortex-m-small-4.99,small-4.99,-DFIRMWARE_MINOR=99,4.99/))
$(eval $(call small_chip,$(NAMELESS),nameless,-DNAMES_BANK=0))

test-firmware: firmware
	@scripts/install-packages $(BUILD_PACKAGES) $(QEMU_PACKAGES) nodejs socat
	@$(MAKE) $(PARALLEL) all $(BUILD)/tests/cortex-m-4.99.bin $(FAULTY_FIRMWARE) $(SMALL_FOR_TESTS)
	@DSC_BUILD=$(abspath $(BUILD)) $(RUN_TESTS) --jobs 4 $(FIRMWARE_TESTS)

$(BUILD)/objects/cortex-m/4.99/%.o: %.c
	@mkdir -p $(@D)
	@$(CORTEX_COMPILE) -DFIRMWARE_MINOR=99 -c -o $@ $<

$(BUILD)/tests/cortex-m-4.99.elf: $(call cortex_objects,$(addprefix 4.99/,$(CORTEX_SOURCES))) $(CORTEX)/link.ld
	@mkdir -p $(@D)
	@$(call cortex_link,firmware_slot)

$(FAULTY_FIRMWARE:.bin=.elf): private CORTEX_LTO = -fno-lto
$(FAULTY_FIRMWARE:.bin=.elf): $(BUILD)/tests/cortex-m-%.elf: \
    $(call cortex_objects,tests/firmware/faulty.c $(CORTEX_SOURCES)) $(CORTEX)/link.ld
	@mkdir -p $(@D)
	@$(call cortex_link,firmware_slot) -Wl,--wrap=device_boot,--defsym=__wrap_device_boot=boot_and_$*

CORTEX_LINTED = $(patsubst %,$(BUILD)/lint/%.ok,$(call sources_in,$(CORTEX) tests/firmware))
$(CORTEX_LINTED): LINT_CC = $(CORTEX_CC)
$(CORTEX_LINTED): LINT_OPTIONS = $(CORTEX_TARGET) -ffreestanding
$(CORTEX_LINTED): TIDY_OPTIONS = --target=arm-none-eabi
