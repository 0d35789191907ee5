# make, make install and make installcheck build the extension through PGXS.
# The tasks below set up what they need first, so they work on a machine with no server headers.
TASKS = demo test test-quick test-versions test-clean-root lint bench bench-scale client deb dist freeze

ifneq ($(filter $(TASKS),$(MAKECMDGOALS)),)

.PHONY: $(TASKS)
.NOTPARALLEL:
$(TASKS):
	@MAKEFLAGS= scripts/$@.sh $(ARGS)

else

PG_CONFIG ?= pg_config
PGXS := $(shell $(PG_CONFIG) --pgxs)
ifeq ($(wildcard $(shell $(PG_CONFIG) --includedir-server)/postgres.h),)
$(error PostgreSQL's server headers are missing. Run scripts/packages.sh build, or set PG_CONFIG)
endif

include engine.mk
.DEFAULT_GOAL = all

EXTENSION = hccc
MODULE_big = hccc
HCCC_VERSION := $(shell sed -n "s/^default_version = '\(.*\)'/\1/p" hccc.control)
SERVER_OBJECTS := $(patsubst src/%/,build/extension/%.o,$(sort $(dir $(wildcard src/postgres/*/*.cpp))))
OBJS = $(ENGINE_OBJECTS) $(SERVER_OBJECTS)
# The updates between old releases, by which each of them reaches this version.
DATA = $(wildcard sql/extension/released/*.sql)
LAST_RELEASE := $(shell printf '%s\n' $(basename $(DATA)) | sed 's/.*--//' | sort -V | tail -n 1)
# For tests only: the install scripts of old releases.
ifdef HCCC_OLD_RELEASES
DATA += $(wildcard test/upgrade/released/*.sql)
endif
FRESH_SCRIPT = build/extension/hccc--$(HCCC_VERSION).sql
UPDATE_SCRIPT = build/extension/hccc--$(LAST_RELEASE)--$(HCCC_VERSION).sql
DATA_built = $(FRESH_SCRIPT) $(UPDATE_SCRIPT)
REGRESS = $(sort $(basename $(notdir $(wildcard sql/*.sql))))
REGRESS_OPTS = --load-extension=hccc --encoding=UTF8 --no-locale
EXTRA_CLEAN = build/engine build/extension
SHLIB_LINK = -lfmt -lstdc++ -lm -pthread

# The server's JIT cannot inline C++, and building bitcode would need clang.
override with_llvm = no
include $(PGXS)

# Another PG_CONFIG compiles src/postgres anew.
SERVER_STAMP = build/extension/server
$(shell mkdir -p build/extension; grep -qsxF '$(includedir_server)' $(SERVER_STAMP) || \
	echo '$(includedir_server)' > $(SERVER_STAMP))

# Only src/postgres can see the server's headers, which assume these flags.
$(SERVER_OBJECTS): build/extension/%.o: $$(wildcard src/$$*/*.cpp) engine.mk $(SERVER_STAMP)
	$(call compile_folder,-isystem $(includedir_server) -D_GNU_SOURCE -fno-strict-aliasing -fwrapv)

# A fresh database runs every part. An update from the last release runs those in update/parts.
PARTS := $(sort $(wildcard sql/extension/[0-9]*.sql))
UPDATE_PARTS := $(addprefix sql/extension/,$(shell cat sql/extension/update/parts))
# The folder's time tells of a part that was removed.
$(FRESH_SCRIPT): $(PARTS) sql/extension Makefile
	cat $(PARTS) > $@
$(UPDATE_SCRIPT): $(UPDATE_PARTS) sql/extension/update/parts Makefile
	printf '%s\n' '\echo Use "ALTER EXTENSION hccc UPDATE" to load this file. \quit' | \
		cat - $(UPDATE_PARTS) > $@
.PHONY: sql-scripts
sql-scripts: $(DATA_built)

-include $(SERVER_OBJECTS:.o=.d)

endif
