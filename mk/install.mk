# Installing, and packages. dsc finds its firmware from its own path, so an installed tree can move.

PREFIX ?= /usr/local
ROOT = $(DESTDIR)$(PREFIX)
VERSION = $(shell sed -n 's/.*DSC_VERSION "\(.*\)"/\1/p' include/dsc/version.h)
TEST_PACKAGES += dpkg-dev clang

# Each is SOURCE:FOLDER. The Cortex-M firmware is included if `make firmware` has built it.
INSTALLED = \
    $(addsuffix :lib/dsc/firmware,$(sort $(BUILD)/firmware/posix.bin $(wildcard $(BUILD)/firmware/*.bin))) \
    $(addsuffix :share/dsc/lib,$(wildcard examples/lib/*.dsi examples/lib/README.md)) \
    $(foreach page,$(wildcard man/*.[0-9]),$(page):share/man/man$(subst .,,$(suffix $(page)))) \
    $(addsuffix :share/doc/dsc,LICENSE README.md) \
    $(foreach page,$(wildcard docs/*.md docs/images/* runtime-spec/*.md),$(page):share/doc/dsc/$(dir $(page))) \
    editors/completions/dsc.bash:share/bash-completion/completions \
    editors/completions/_dsc:share/zsh/vendor-completions \
    packaging/60-dsc.rules:lib/udev/rules.d
UNIT_FILE = $(ROOT)/lib/systemd/system/dsc-board.service

.PHONY: install uninstall dist deb

install: all
	install -D -m 755 $(BUILD)/dsc "$(ROOT)/bin/dsc"
	@for entry in $(INSTALLED); do install -D -m 644 -t "$(ROOT)/$${entry#*:}" "$${entry%:*}" || exit 1; done
	@install -D -m 644 packaging/dsc-board.service "$(UNIT_FILE)"
	@sed -i 's|=/usr/local/bin/dsc|="$(PREFIX)/bin/dsc"|' "$(UNIT_FILE)"

uninstall:
	$(RM) -r "$(ROOT)/bin/dsc" "$(ROOT)/lib/dsc" "$(ROOT)/share/dsc" "$(ROOT)/share/doc/dsc" "$(UNIT_FILE)"
	@for entry in $(INSTALLED); do $(RM) "$(ROOT)/$${entry#*:}/$$(basename "$${entry%:*}")"; done

dist:
	@mkdir -p $(BUILD)
	git archive --prefix=dsc-$(VERSION)/ -o $(BUILD)/dsc-$(VERSION).tar.gz HEAD

deb: all
	@scripts/install-packages dpkg-dev
	@$(RM) -r $(BUILD)/deb
	@$(MAKE) install DESTDIR=$(BUILD)/deb/debian/dsc PREFIX=/usr
	packaging/make-deb $(BUILD)/deb $(VERSION) $(abspath $(BUILD))
