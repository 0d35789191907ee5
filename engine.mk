# The engine, compiled once for the command, the tests and the extension of every server version.
# The Makefile includes this file, and CMakeLists.txt runs it.
ENGINE_FOLDERS := $(sort $(dir $(wildcard $(shell cat engine.sources))))
ENGINE_OBJECTS = $(ENGINE_FOLDERS:src/%/=build/engine/%.o)

# No fused multiply-add, so that a search takes the same steps on every processor. GCC takes a
# unit's files for headers, in which file-local types of members would be a fault.
HCCC_CXXFLAGS = -std=c++20 -O2 -g1 -fPIC -pthread -fvisibility=hidden -fvisibility-inlines-hidden \
	-ffp-contract=off -fstack-protector-strong -Wall -Wextra -Wshadow -Wno-subobject-linkage -Isrc

# Most of a file's compile time goes into headers, so each folder is one unit.
define compile_folder
@mkdir -p $(@D)
@printf '#include "%s"\n' $(patsubst src/%,%,$(sort $(wildcard src/$*/*.cpp))) > $(@:.o=.cpp)
$(LAUNCHER) $(CXX) $(HCCC_CXXFLAGS) $(1) $(PG_CXXFLAGS) -MMD -MP -c $(@:.o=.cpp) -o $@
endef

build/engine/libhccc_engine.a: $(ENGINE_OBJECTS)
	rm -f $@
	$(AR) rcs $@ $^

.SECONDEXPANSION:
$(ENGINE_OBJECTS): build/engine/%.o: $$(wildcard src/$$*/*.cpp) engine.mk
	$(call compile_folder)

-include $(ENGINE_OBJECTS:.o=.d)
