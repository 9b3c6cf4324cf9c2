# `make lint` checks layers, layout, types and likely mistakes in every language of the tree, and
# `make format` mends the layout. A C file is checked again only once it or a header has changed.

LINT_PACKAGES += clang-format clang-tidy shellcheck flake8 mandoc
files_named = $(sort $(shell find $(1) -name node_modules -prune -o -name build -prune -o -name '$(2)' -print))
C_FOLDERS = $(wildcard src include tests bench scripts)
C_FILES = $(call files_named,$(C_FOLDERS),*.[ch])
SHELL_SCRIPTS = $(shell grep -rlE --exclude-dir=node_modules '^.!/bin/(ba)?sh' .ci packaging $(C_FOLDERS))
# A file that needs options of its own sets LINT_OPTIONS and LINT_CC for $(BUILD)/lint/FILE.ok.
LINT_CC = $(CC)
# Each release of clang lays some code out differently and adds checks, so Debian 12's comes first.
CLANG_RELEASE = 14
clang_tool = $(if $(shell command -v $(1)-$(CLANG_RELEASE)),$(1)-$(CLANG_RELEASE),$(1))
CLANG_FORMAT ?= $(call clang_tool,clang-format)
CLANG_TIDY ?= $(call clang_tool,clang-tidy)

.PHONY: lint lint-all lint-includes lint-layout lint-c lint-javascript lint-scripts lint-man format \
    clang-format-release

lint:
	@scripts/install-packages $(BUILD_PACKAGES) $(TEST_PACKAGES) $(LINT_PACKAGES)
	@$(MAKE) $(PARALLEL) --keep-going lint-all

lint-all: lint-includes lint-layout lint-c lint-javascript lint-scripts lint-man

lint-includes:
	@scripts/check-includes

clang-format-release:
	@$(CLANG_FORMAT) --version | grep -q 'version $(CLANG_RELEASE)\.' || { echo "The layout needs" \
	    "clang-format $(CLANG_RELEASE), which $(CLANG_FORMAT) is not. Install clang-format-$(CLANG_RELEASE)," \
	    "or name one with CLANG_FORMAT=PATH." >&2; exit 1; }

lint-layout: clang-format-release
	@$(CLANG_FORMAT) --dry-run -Werror $(C_FILES)

lint-c: $(patsubst %,$(BUILD)/lint/%.ok,$(filter %.c,$(C_FILES)))

$(BUILD)/lint/%.ok: % .clang-tidy | $(BUILD)/generated/commands.inc
	@mkdir -p $(@D)
	@echo "LINT $<"
	@$(LINT_CC) $(C_OPTIONS) $(FEATURES) -I$(BUILD)/generated $(LINT_OPTIONS) -O2 -Werror -MMD -MP -MT $@ -MF $@.d -S -o /dev/null $<
	@$(CLANG_TIDY) --quiet $< -- $(C_OPTIONS) $(FEATURES) -I$(BUILD)/generated $(LINT_OPTIONS) $(TIDY_OPTIONS) -fno-caret-diagnostics
	@touch $@

lint-javascript: node_modules/.package-lock.json
	npx eslint --max-warnings 0 .
	for project in $(call files_named,$(wildcard src examples bench scripts packaging),jsconfig.json); do npx tsc -p $$project || exit 1; done

lint-scripts:
	shellcheck $(SHELL_SCRIPTS)
	flake8 --max-line-length 100 --exclude node_modules,build .

lint-man:
	mandoc -Tlint $(wildcard man/*.[0-9])

format: clang-format-release
	@$(CLANG_FORMAT) -i $(C_FILES)

-include $(shell find $(BUILD)/lint -name '*.d' 2>/dev/null)
