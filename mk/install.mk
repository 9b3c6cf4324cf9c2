# Installing, and packages. dsc finds its firmware from its own path, so an installed tree can move.

PREFIX ?= /usr/local
ROOT = $(DESTDIR)$(PREFIX)
VERSION = $(shell sed -n 's/.*DSC_VERSION "\(.*\)"/\1/p' include/dsc/version.h)
TEST_PACKAGES += dpkg-dev clang
# zsh looks in site-functions, except that Debian's has another folder under /usr.
ZSH_FOLDER ?= $(if $(and $(filter /usr /usr/,$(PREFIX)),$(wildcard /etc/debian_version)),vendor-completions,site-functions)

# Each is SOURCE:FOLDER. The Cortex-M firmware is included if `make firmware` has built it.
INSTALLED = \
    $(addsuffix :lib/dsc/firmware,$(sort $(BUILD)/firmware/posix.bin $(wildcard $(BUILD)/firmware/*.bin))) \
    $(addsuffix :share/dsc/lib,$(wildcard lib/*.dsi lib/README.md)) \
    $(foreach page,$(wildcard man/*.[0-9]),$(page):share/man/man$(subst .,,$(suffix $(page)))) \
    $(addsuffix :share/doc/dsc,LICENSE README.md) \
    $(foreach page,$(wildcard docs/*.md docs/images/* runtime-spec/*.md),$(page):share/doc/dsc/$(dir $(page))) \
    examples/raspberry-pi-gpio.json:share/doc/dsc/examples \
    editors/completions/dsc.bash:share/bash-completion/completions \
    editors/completions/_dsc:share/zsh/$(ZSH_FOLDER) \
    packaging/60-dsc.rules:lib/udev/rules.d \
    packaging/dsc.conf:lib/sysusers.d
UNIT_FILE = $(ROOT)/lib/systemd/system/dsc-board.service

.PHONY: install install-firmware uninstall dist deb

install: all
	install -D -m 755 $(BUILD)/dsc "$(ROOT)/bin/dsc"
	@for entry in $(INSTALLED); do install -D -m 644 -t "$(ROOT)/$${entry#*:}" "$${entry%:*}" || exit 1; done
	@# The library's index and the other pages link to each other as they do in the sources.
	@ln -sfn ../doc/dsc/docs "$(ROOT)/share/dsc/docs"
	@ln -sfn ../../dsc/lib "$(ROOT)/share/doc/dsc/lib"
	@install -D -m 755 -t "$(ROOT)/lib/dsc" packaging/board-service
	@install -D -m 644 packaging/dsc-board.service "$(UNIT_FILE)"
	@sed -i '/^Exec/s|/usr/local\(/[^ ]*\)|"$(PREFIX)\1"|g' "$(UNIT_FILE)"

uninstall:
	$(RM) -r "$(ROOT)/bin/dsc" "$(ROOT)/lib/dsc" "$(ROOT)/share/dsc" "$(ROOT)/share/doc/dsc" "$(UNIT_FILE)"
	@$(RM) "$(ROOT)/share/zsh/vendor-completions/_dsc"
	@for entry in $(INSTALLED); do $(RM) "$(ROOT)/$${entry#*:}/$$(basename "$${entry%:*}")"; done

dist:
	@mkdir -p $(BUILD)
	git archive --prefix=dsc-$(VERSION)/ -o $(BUILD)/dsc-$(VERSION).tar.gz HEAD

# `make deb ARCH=arm64` makes the packages for another processor, as mk/cross.mk arranges.
deb: cross-tools
	@scripts/install-packages dpkg-dev
	@$(RM) -r $(ARCH_BUILD)/deb
	@$(ARCH_ENVIRONMENT) $(MAKE) $(PARALLEL) $(ARCH_SETTINGS) install DESTDIR=$(ARCH_BUILD)/deb/debian/dsc PREFIX=/usr
	@cp $(ARCH_BUILD)/generated/on-demand $(ARCH_BUILD)/deb
	packaging/make-deb $(ARCH_BUILD)/deb $(VERSION) $(abspath $(BUILD)) $(if $(TRIPLET),$(ARCH) $(TRIPLET) $(SYSROOT))

# Lets a dsc that `make install` installed update the boards whose processor is ARCH.
install-firmware: cross-tools
	@test -n "$(TRIPLET)" || { echo "Name another processor, as in: make $@ ARCH=arm64" >&2; exit 2; }
	@$(ARCH_ENVIRONMENT) $(MAKE) $(PARALLEL) $(ARCH_SETTINGS) $(ARCH_BUILD)/firmware/posix.bin
	install -D -m 644 $(ARCH_BUILD)/firmware/posix.bin "$(ROOT)/lib/dsc/firmware/posix-$(ARCH).bin"
