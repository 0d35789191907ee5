find_package(ZLIB REQUIRED)

file(GLOB file_sources CONFIGURE_DEPENDS file/*.cpp)
add_library(hccc_file STATIC ${file_sources})
target_link_libraries(hccc_file PUBLIC hccc_engine ZLIB::ZLIB)

# Sanitized builds test the file reader only.
if(HCCC_SANITIZE)
  return()
endif()

# The report's page, with its style and script in place, becomes one string in the program.
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS page/report.html page/report.css
             page/ring.js page/report.js)
file(READ page/report.css style)
file(READ page/ring.js ring_script)
file(READ page/report.js report_script)
file(READ page/report.html page)
string(CONFIGURE "${page}" page @ONLY)
file(CONFIGURE OUTPUT report_page.cpp @ONLY CONTENT [[
#include "cli/report.hpp"
const char* const hccc::cli::kReportPage = R"page(@page@)page";
]])

file(GLOB command_sources CONFIGURE_DEPENDS *.cpp)
add_executable(hccc ${command_sources} ${CMAKE_CURRENT_BINARY_DIR}/report_page.cpp)
target_link_libraries(hccc PRIVATE hccc_file PkgConfig::PQXX)
# Optimising CLI11 would triple this file's build time, for code that runs once.
set_source_files_properties(arguments.cpp PROPERTIES COMPILE_OPTIONS "-O0;-g0"
                            COMPILE_DEFINITIONS HCCC_VERSION="${PROJECT_VERSION}")
install(TARGETS hccc)
