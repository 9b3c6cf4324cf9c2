# `make firmware` builds the bare-metal port and holds it to its limits, `make qemu-board` starts it,
# and `make test-firmware` tests it in QEMU. docs/porting.md describes them.

FIRMWARE_PACKAGES = gcc-arm-none-eabi gcc-mipsel-linux-gnu
QEMU_PACKAGES = qemu-system-arm
LINT_PACKAGES += gcc-arm-none-eabi
FIRMWARE_CODE_LIMIT = 40960
FIRMWARE_RAM_LIMIT = 8192
FIRMWARE_TESTS ?= $(sort $(wildcard tests/firmware/*.test.mjs))

CORE_SOURCES = $(call sources_in,src/runtime src/formats)
FREESTANDING = -std=c11 -ffreestanding -Iinclude -Isrc $(WARNINGS) -Wcast-align=strict -Werror -Os -MMD -MP

CORTEX = src/ports/cortex-m
CORTEX_CC = arm-none-eabi-gcc
CORTEX_TARGET = -mcpu=cortex-m3 -mthumb -mno-unaligned-access
# A switch makes the interpreter 3 KiB smaller, and it still has time to spare.
CORTEX_COMPILE = $(CORTEX_CC) $(CORTEX_TARGET) $(FREESTANDING) -g -ffunction-sections -fdata-sections \
    -DDSC_SWITCH_DISPATCH -ffile-prefix-map=$(CURDIR)=.
cortex_link = $(CORTEX_CC) $(CORTEX_TARGET) -nostdlib -Wl,--gc-sections,--nmagic,--defsym=image_start=$(1) \
    -gz -T $(CORTEX)/link.ld -o $@ $(filter %.o,$^) -lgcc
cortex_objects = $(patsubst %.c,$(BUILD)/objects/cortex-m/%.o,$(1))

# The port has no network, so it leaves out the website's code; see no_site.c.
CORTEX_CORE = $(filter-out src/runtime/site%,$(CORE_SOURCES))
CORTEX_SOURCES = $(CORTEX_CORE) $(filter-out %/bootloader.c,$(call sources_in,$(CORTEX)))
BOOTLOADER_SOURCES = $(filter-out %/firmware.c,$(CORTEX_SOURCES)) $(CORTEX)/bootloader.c
CORTEX_IMAGES = $(addprefix $(BUILD)/firmware/cortex-m,.elf -bootloader.elf)

.PHONY: firmware firmware-checked qemu-board test-firmware

firmware:
	@scripts/install-packages $(FIRMWARE_PACKAGES)
	@$(MAKE) $(PARALLEL) firmware-checked

firmware-checked: $(CORTEX_IMAGES) $(BUILD)/firmware/cortex-m.bin $(BUILD)/firmware/core-mips32.o
	@scripts/check-firmware-size $(FIRMWARE_CODE_LIMIT) $(FIRMWARE_RAM_LIMIT) $(CORTEX_IMAGES)

qemu-board: firmware
	@scripts/install-packages $(QEMU_PACKAGES)
	@DSC_BUILD=$(abspath $(BUILD)) scripts/qemu-board $(if $(BOARD),--board $(BOARD))

$(BUILD)/objects/cortex-m/%.o: %.c
	@mkdir -p $(@D)
	@echo "CC $< (Cortex-M)"
	@$(CORTEX_COMPILE) -c -o $@ $<

$(BUILD)/firmware/cortex-m.elf: $(call cortex_objects,$(CORTEX_SOURCES)) $(CORTEX)/link.ld
	@mkdir -p $(@D)
	@$(call cortex_link,firmware_slot)

$(BUILD)/firmware/cortex-m-bootloader.elf: $(call cortex_objects,$(BOOTLOADER_SOURCES)) $(CORTEX)/link.ld
	@mkdir -p $(@D)
	@$(call cortex_link,0)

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

test-firmware: firmware
	@scripts/install-packages $(BUILD_PACKAGES) $(QEMU_PACKAGES) nodejs socat
	@$(MAKE) $(PARALLEL) all $(BUILD)/tests/cortex-m-4.99.bin $(FAULTY_FIRMWARE)
	@DSC_BUILD=$(abspath $(BUILD)) $(NODE) --test --test-concurrency=3 $(FIRMWARE_TESTS)

$(BUILD)/objects/cortex-m/4.99/%.o: %.c
	@mkdir -p $(@D)
	@$(CORTEX_COMPILE) -DFIRMWARE_MINOR=99 -c -o $@ $<

$(BUILD)/tests/cortex-m-4.99.elf: $(call cortex_objects,$(addprefix 4.99/,$(CORTEX_SOURCES))) $(CORTEX)/link.ld
	@mkdir -p $(@D)
	@$(call cortex_link,firmware_slot)

$(FAULTY_FIRMWARE:.bin=.elf): $(BUILD)/tests/cortex-m-%.elf: \
    $(call cortex_objects,tests/firmware/faulty.c $(CORTEX_SOURCES)) $(CORTEX)/link.ld
	@mkdir -p $(@D)
	@$(call cortex_link,firmware_slot) -Wl,--wrap=device_boot,--defsym=__wrap_device_boot=boot_and_$*

CORTEX_LINTED = $(patsubst %,$(BUILD)/lint/%.ok,$(call sources_in,$(CORTEX) tests/firmware))
$(CORTEX_LINTED): LINT_CC = $(CORTEX_CC)
$(CORTEX_LINTED): LINT_OPTIONS = $(CORTEX_TARGET) -ffreestanding
$(CORTEX_LINTED): TIDY_OPTIONS = --target=arm-none-eabi
