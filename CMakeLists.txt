# The engine as a library, the command-line client, and the tests and benchmarks. The extension
# itself is built by the Makefile.
cmake_minimum_required(VERSION 3.25)

file(STRINGS hccc.control version_line REGEX "^default_version")
string(REGEX MATCH "[0-9.]+" version "${version_line}")
project(hccc VERSION ${version} LANGUAGES CXX)

option(HCCC_TESTS "Build the tests" OFF)
option(HCCC_CLIENT "Build the hccc command and the tests that need a server" ON)
option(HCCC_WERROR "Treat warnings as errors" OFF)
set(HCCC_SANITIZE "" CACHE STRING "Sanitizers, as for -fsanitize=")

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

# No fused multiply-add, so that a search takes the same steps on every processor.
add_compile_options(-Wall -Wextra -Wshadow -ffp-contract=off $<$<BOOL:${HCCC_WERROR}>:-Werror>)
if(HCCC_SANITIZE)
  add_compile_options(-O1 -g1 -fsanitize=${HCCC_SANITIZE} -fno-sanitize-recover=all
                      -D_GLIBCXX_ASSERTIONS)
  add_link_options(-fsanitize=${HCCC_SANITIZE})
elseif(NOT CMAKE_BUILD_TYPE)
  add_compile_options(-O2 -g1)
endif()

# Most of a file's compile time goes into headers, so a target's files are compiled a folder at a
# time. scripts/lint.sh relies on the same rule: file-local names are unique within a folder.
function(hccc_compile_by_folder target)
  get_target_property(sources ${target} SOURCES)
  foreach(source ${sources})
    cmake_path(GET source PARENT_PATH folder)
    cmake_path(RELATIVE_PATH folder BASE_DIRECTORY ${PROJECT_SOURCE_DIR})
    string(MAKE_C_IDENTIFIER "${folder}" group)
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP "${group}")
  endforeach()
  set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
  # GCC takes the included files for headers, in which file-local types of members would be a fault.
  target_compile_options(${target} PRIVATE $<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage>)
endfunction()

find_package(Threads REQUIRED)
find_package(fmt REQUIRED)
find_package(PkgConfig REQUIRED)

if(HCCC_SANITIZE OR CMAKE_BUILD_TYPE MATCHES "^(Debug|Rel|Min)")
  file(STRINGS engine.sources engine_patterns)
  file(GLOB engine_sources CONFIGURE_DEPENDS ${engine_patterns})
  add_library(hccc_engine STATIC ${engine_sources})
  hccc_compile_by_folder(hccc_engine)
  target_include_directories(hccc_engine PRIVATE src)
else()
  # The usual build shares the extension's objects.
  set(engine_archive ${PROJECT_SOURCE_DIR}/build/engine/libhccc_engine.a)
  cmake_host_system_information(RESULT cores QUERY NUMBER_OF_LOGICAL_CORES)
  add_custom_target(engine
    COMMAND env MAKEFLAGS= make -s -j ${cores} -f engine.mk CXX=${CMAKE_CXX_COMPILER}
            LAUNCHER=${CMAKE_CXX_COMPILER_LAUNCHER}
            "PG_CXXFLAGS=${CMAKE_CXX_FLAGS} $<$<BOOL:${HCCC_WERROR}>:-Werror>"
    BYPRODUCTS ${engine_archive} WORKING_DIRECTORY ${PROJECT_SOURCE_DIR} VERBATIM)
  add_library(hccc_engine STATIC IMPORTED GLOBAL)
  set_target_properties(hccc_engine PROPERTIES IMPORTED_LOCATION ${engine_archive} SYSTEM OFF)
  add_dependencies(hccc_engine engine)
endif()
target_include_directories(hccc_engine INTERFACE ${PROJECT_SOURCE_DIR}/src)
target_link_libraries(hccc_engine INTERFACE fmt::fmt Threads::Threads)

if(HCCC_CLIENT)
  add_subdirectory(src/files)
  # Sanitized builds test the file reader only.
  if(NOT HCCC_SANITIZE)
    add_subdirectory(src/cli)
  endif()
endif()

add_executable(rmat EXCLUDE_FROM_ALL bench/rmat.cpp)
target_include_directories(rmat PRIVATE src)

if(HCCC_TESTS)
  enable_testing()
  add_subdirectory(test)
endif()
