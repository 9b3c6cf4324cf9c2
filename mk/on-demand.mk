# The libraries that dsc loads at run time. Their file names differ from system to system, so they
# are read from a program that is linked to them.

ON_DEMAND = $(BUILD)/generated/on-demand

$(ON_DEMAND): $(call objects_of,scripts/on_demand.c)
	@$(LINK) -o $@ $^ $(LDLIBS)

$(BUILD)/generated/library_files.h: $(ON_DEMAND)
	@readelf -d $< | sed -n -e 's/.*\[\(libzip.*\)\]/#define LIBZIP_FILE "\1"/p' \
	    -e 's/.*\[\(libevent.*\)\]/#define LIBEVENT_FILE "\1"/p' >$@

$(call objects_of,src/os/posix/on_demand.c) $(BUILD)/lint/src/os/posix/on_demand.c.ok: $(BUILD)/generated/library_files.h
