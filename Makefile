# make, make install and make installcheck build the extension through PGXS.
# The tasks below set up what they need first, so they work on a machine with no server headers.
TASKS = demo test lint bench bench-scale client deb dist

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

EXTENSION = hccc
MODULE_big = hccc
HCCC_VERSION := $(shell sed -n "s/^default_version = '\(.*\)'/\1/p" hccc.control)
SOURCES := $(sort $(wildcard $(shell cat engine.sources) src/postgres/*/*.cpp))
OBJS = $(SOURCES:src/%.cpp=build/extension/%.o)
LAST_RELEASE = 1.0.0
FRESH_SCRIPT = build/extension/hccc--$(HCCC_VERSION).sql
UPDATE_SCRIPT = build/extension/hccc--$(LAST_RELEASE)--$(HCCC_VERSION).sql
DATA_built = $(FRESH_SCRIPT) $(UPDATE_SCRIPT)
DATA = $(wildcard sql/extension/released/*.sql)
REGRESS = $(sort $(basename $(notdir $(wildcard sql/*.sql))))
REGRESS_OPTS = --load-extension=hccc --encoding=UTF8 --no-locale
EXTRA_CLEAN = build/extension
SHLIB_LINK = -lstdc++ -lm -pthread $(shell pkg-config --libs clp)

# The server's JIT cannot inline C++, and building bitcode would need clang.
override with_llvm = no
include $(PGXS)

# No fused multiply-add, so that a search takes the same steps on every processor.
HCCC_CXXFLAGS = -std=c++20 -O2 -g1 -fPIC -pthread -fvisibility=hidden -fvisibility-inlines-hidden \
	-ffp-contract=off -fstack-protector-strong -Wall -Wextra -Wshadow -Isrc \
	$(patsubst -I%,-isystem %,$(shell pkg-config --cflags clp))
# Only src/postgres can see the server's headers, which assume these flags.
build/extension/postgres/%.o: SERVER_FLAGS = -isystem $(includedir_server) -D_GNU_SOURCE \
	-fno-strict-aliasing -fwrapv

build/extension/%.o: src/%.cpp Makefile
	@mkdir -p $(@D)
	$(LAUNCHER) $(CXX) $(HCCC_CXXFLAGS) $(SERVER_FLAGS) $(PG_CXXFLAGS) -MMD -MP -c $< -o $@

# A fresh database runs every part. An update alters the objects of the parts that the last release
# had, and then runs all other parts as they are.
PARTS := $(sort $(wildcard sql/extension/[0-9]*.sql))
ALTERED_PARTS = $(patsubst %,sql/extension/%.sql,10-cover 15-edge-cover 20-evidence 60-track-store \
	61-track-views 62-track-steps 63-track)
$(FRESH_SCRIPT): $(PARTS)
$(UPDATE_SCRIPT): sql/extension/update/from-$(LAST_RELEASE).sql $(filter-out $(ALTERED_PARTS),$(PARTS))
# The folder's time tells of a part that was removed.
$(DATA_built): sql/extension Makefile
	@mkdir -p $(@D)
	cat $(filter sql/extension/update/%,$^) $(filter $(PARTS),$^) > $@

-include $(OBJS:.o=.d)

endif
