# `make docs` brings the tables in the Markdown files up to date. A test checks that they are.

.PHONY: docs

docs: $(BUILD)/tools/tables
	@$< $(wildcard docs/*.md runtime-spec/*.md)

test-programs: $(BUILD)/tools/tables

$(BUILD)/tools/tables: $(call objects_of,scripts/tables.c) $(BUILD)/libdsc.a
	@mkdir -p $(@D)
	@$(LINK) -o $@ $^ $(LDLIBS)
