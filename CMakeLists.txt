# The engine as a library, the command-line client, and the tests and benchmarks. The extension
# itself is built by the Makefile.
cmake_minimum_required(VERSION 3.20)

file(STRINGS hccc.control version_line REGEX "^default_version")
string(REGEX MATCH "[0-9.]+" version "${version_line}")
project(hccc VERSION ${version} LANGUAGES CXX)

option(HCCC_TESTS "Build the tests and benchmarks" ON)
option(HCCC_CLIENT "Build the hccc command and what else needs libpqxx" ON)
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
find_package(PkgConfig REQUIRED)
pkg_check_modules(CLP REQUIRED IMPORTED_TARGET clp)

file(STRINGS engine.sources engine_patterns)
file(GLOB engine_sources CONFIGURE_DEPENDS ${engine_patterns})
add_library(hccc_engine STATIC ${engine_sources})
hccc_compile_by_folder(hccc_engine)
target_include_directories(hccc_engine PUBLIC src)
target_link_libraries(hccc_engine PUBLIC Threads::Threads PRIVATE PkgConfig::CLP)

if(HCCC_CLIENT)
  pkg_check_modules(PQXX REQUIRED IMPORTED_TARGET libpqxx libpq)
  add_subdirectory(src/cli)
endif()

if(HCCC_TESTS)
  add_executable(rmat bench/rmat.cpp)
  target_include_directories(rmat PRIVATE src)
  enable_testing()
  add_subdirectory(test)
endif()
