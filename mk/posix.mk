# The firmware of the emulator. Only it links the network libraries, so dsc itself starts quickly.

BUILD_PACKAGES += libcurl4-openssl-dev libmodbus-dev
LIBRARY_FLAGS += $(patsubst -I%,-isystem %,$(shell pkg-config --cflags $(POSIX_LIBRARIES) 2>/dev/null))
POSIX_LIBRARIES = libcurl libmodbus
POSIX_OBJECTS = $(call objects_of,$(call sources_in,src/ports/posix src/ports/hosted)) $(BUILD)/generated/panel_assets.o
LINK_POSIX = $(LINK) -Wl,--strip-debug -pthread -o $@ $(filter %.o %.a,$^) $(LDLIBS) $(shell pkg-config --libs $(POSIX_LIBRARIES))

all: $(BUILD)/firmware/posix.bin

$(BUILD)/firmware/posix.bin: $(POSIX_OBJECTS) $(BUILD)/libdsc.a
	@mkdir -p $(@D)
	@echo "LINK $@"
	@$(LINK_POSIX)

$(BUILD)/generated/panel_assets.c: $(sort $(wildcard src/ports/hosted/panel/*))

# For the tests: the same firmware as version 4.99, and the peers that they talk to.
TEST_PACKAGES += python3-aiosmtpd socat mbpoll iproute2
VERSIONED_SOURCES = src/ports/posix/main.c src/ports/hosted/boot.c src/runtime/builtins/system.c src/runtime/link/device.c

test-programs: $(BUILD)/tests/posix-4.99.bin $(BUILD)/tests/modbus-server

$(BUILD)/objects/4.99/%.o: %.c
	@mkdir -p $(@D)
	@$(COMPILE) -DFIRMWARE_MINOR=99 -c -o $@ $<

$(BUILD)/tests/posix-4.99.bin: $(call objects_of,$(addprefix 4.99/,$(VERSIONED_SOURCES))) $(filter-out $(call objects_of,$(VERSIONED_SOURCES)),$(POSIX_OBJECTS)) $(BUILD)/libdsc.a
	@mkdir -p $(@D)
	@$(LINK_POSIX)

$(BUILD)/tests/modbus-server: $(call objects_of,tests/support/modbus_server.c)
	@mkdir -p $(@D)
	@$(LINK_POSIX)
