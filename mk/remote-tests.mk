# The tests of Linux boards: through a real sshd, and as arm packages under qemu-user.

SSHD = $(BUILD)/sshd/usr/sbin/sshd
OWN_APT_LISTS = -qq -o Dir::State::Lists=$(abspath $(BUILD))/sshd/lists -o Dir::Cache=$(abspath $(BUILD))/sshd -o APT::Sandbox::User=$$(id -un)
ARM_ARCHES ?= arm64 armhf

.PHONY: test-ssh test-arm arm-test-parts

test-ssh: packages node_modules/.package-lock.json $(SSHD)
	@scripts/install-packages openssh-client libwrap0 libnss-wrapper socat systemd
	@$(MAKE) $(PARALLEL) all
	DSC_BUILD=$(abspath $(BUILD)) DSC_SSHD=$(abspath $(SSHD)) $(RUN_TESTS) tests/ssh

# It is only unpacked, since installing it would start a server that the network can reach.
$(SSHD):
	@$(RM) -r $(BUILD)/sshd && mkdir -p $(BUILD)/sshd/lists/partial
	cd $(BUILD)/sshd && apt-get $(OWN_APT_LISTS) update && apt-get $(OWN_APT_LISTS) download openssh-server
	dpkg-deb --extract $(BUILD)/sshd/*.deb $(BUILD)/sshd
	@touch $@

test-arm: packages node_modules/.package-lock.json
	@scripts/install-packages qemu-user systemd
	@$(MAKE) $(PARALLEL) all
	@for arch in $(ARM_ARCHES); do $(MAKE) ARCH=$$arch arm-test-parts || exit 1; done
	DSC_BUILD=$(abspath $(BUILD)) DSC_ARCHES='$(ARM_ARCHES)' $(RUN_TESTS) tests/arm

arm-test-parts: deb
	@$(ARCH_ENVIRONMENT) $(MAKE) $(ARCH_SETTINGS) $(ARCH_BUILD)/tests/exec-in-qemu.so

$(BUILD)/tests/exec-in-qemu.so: tests/arm/exec_in_qemu.c
	@mkdir -p $(@D)
	@$(COMPILE) -shared -fPIC -o $@ $<
