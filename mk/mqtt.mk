# MQTT in the native firmware, and `make test-mqtt`, which tries it against a real broker.

# The firmware loads the library only when it is given --mqtt, so the build needs just its header.
BUILD_PACKAGES += libmosquitto-dev

.PHONY: test-mqtt

test-mqtt: sanitized-programs
	@scripts/install-packages mosquitto-clients
	@scripts/unpack-mosquitto build/mosquitto
	@$(RUN_SANITIZED) tests/mqtt
