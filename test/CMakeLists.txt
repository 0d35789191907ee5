find_package(GTest REQUIRED)
find_package(ZLIB REQUIRED)

# Registers a command that runs in the project's root. Sanitized builds add a suffix to the name, so
# that one ctest run can hold them all.
function(hccc_check name)
  if(HCCC_SANITIZE)
    string(REGEX REPLACE ",.*" "" sanitizer ${HCCC_SANITIZE})
    string(APPEND name _${sanitizer})
  endif()
  add_test(NAME ${name} COMMAND ${ARGN} WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
  set_tests_properties(${name} PROPERTIES SKIP_RETURN_CODE 77)
endfunction()
set(in_cluster ${PROJECT_SOURCE_DIR}/scripts/cluster.sh run)

# Test code itself is not worth optimising, but the oracles in test/support are.
function(hccc_test_program name)
  file(GLOB sources CONFIGURE_DEPENDS ${ARGN})
  add_executable(${name} ${sources})
  target_compile_options(${name} PRIVATE -O0)
  hccc_compile_by_folder(${name})
  target_link_libraries(${name} PRIVATE hccc_test_main hccc_test_support)
endfunction()

function(hccc_test name)
  hccc_test_program(${name} ${ARGN})
  hccc_check(${name} ${name} --gtest_brief=1)
endfunction()

function(hccc_server_test name)
  hccc_test_program(${name} ${ARGN})
  target_link_libraries(${name} PRIVATE hccc_server_support)
  hccc_check(${name} ${in_cluster} $<TARGET_FILE:${name}> --gtest_brief=1)
endfunction()

add_library(hccc_test_main STATIC main.cpp)
target_compile_options(hccc_test_main PRIVATE -O0)
target_link_libraries(hccc_test_main PUBLIC GTest::gtest)

file(GLOB support_sources CONFIGURE_DEPENDS support/*.cpp)
add_library(hccc_test_support STATIC ${support_sources})
hccc_compile_by_folder(hccc_test_support)
target_include_directories(hccc_test_support PUBLIC .)
target_link_libraries(hccc_test_support PUBLIC hccc_engine PRIVATE ZLIB::ZLIB)

# The engine starts threads only if its host allows them, so a file that never speaks of threads
# has nothing for ThreadSanitizer to check.
function(hccc_keep_threaded list)
  foreach(source ${${list}})
    file(STRINGS ${source} mentions REGEX "thread|Team")
    if(mentions)
      list(APPEND threaded ${source})
    endif()
  endforeach()
  set(${list} ${threaded} PARENT_SCOPE)
endfunction()

# One program for each folder of the engine.
foreach(folder base graph ledger cycles cover evidence leads columns api)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  if(HCCC_SANITIZE STREQUAL thread)
    hccc_keep_threaded(sources)
  endif()
  if(sources)
    hccc_test(${folder}_tests ${sources})
  endif()
endforeach()

if(NOT HCCC_SANITIZE)
  hccc_test(real_graph_tests real_graphs/*.cpp)
  # make test-quick leaves out what has this label.
  set_tests_properties(real_graph_tests PROPERTIES LABELS slow)
  hccc_check(regress ${in_cluster} ${PROJECT_SOURCE_DIR}/scripts/regress.sh)
endif()

if(HCCC_CLIENT AND NOT HCCC_SANITIZE)
  pkg_check_modules(PQXX REQUIRED IMPORTED_TARGET libpqxx libpq)
  file(GLOB server_support_sources CONFIGURE_DEPENDS server_support/*.cpp)
  add_library(hccc_server_support STATIC ${server_support_sources})
  target_compile_options(hccc_server_support PRIVATE -O0)
  target_include_directories(hccc_server_support PUBLIC .)
  target_link_libraries(hccc_server_support PUBLIC GTest::gtest PkgConfig::PQXX)
  hccc_server_test(function_tests postgres/functions/*.cpp)
endif()

# A folder with its own CMakeLists.txt is a suite of its own.
file(GLOB suites CONFIGURE_DEPENDS */CMakeLists.txt */*/CMakeLists.txt)
foreach(suite ${suites})
  cmake_path(GET suite PARENT_PATH folder)
  add_subdirectory(${folder})
endforeach()
