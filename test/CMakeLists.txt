find_package(GTest REQUIRED)
find_package(ZLIB REQUIRED)

# Test code itself is not worth optimising, but the oracles in test/support are.
function(hccc_test name)
  file(GLOB sources CONFIGURE_DEPENDS ${ARGN})
  add_executable(${name} ${sources})
  target_compile_options(${name} PRIVATE -O0)
  target_precompile_headers(${name} PRIVATE <gtest/gtest.h> <algorithm> <chrono> <random> <thread>)
  target_link_libraries(${name} PRIVATE hccc_test_support GTest::gtest_main)
  add_test(NAME ${name} COMMAND ${name} --gtest_brief=1 WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
endfunction()

file(GLOB support_sources CONFIGURE_DEPENDS support/*.cpp)
add_library(hccc_test_support STATIC ${support_sources})
target_include_directories(hccc_test_support PUBLIC .)
target_link_libraries(hccc_test_support PUBLIC hccc_engine PRIVATE ZLIB::ZLIB)

hccc_test(engine_tests engine/*.cpp)

if(NOT HCCC_SANITIZE)
  hccc_test(real_graph_tests real_graphs/*.cpp)
endif()
