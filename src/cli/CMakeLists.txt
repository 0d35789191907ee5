# Sets `result` to the text of the files that match, in name order, leaving out any that follow.
function(hccc_page_text result pattern)
  file(GLOB_RECURSE parts CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} ${pattern})
  list(REMOVE_ITEM parts "" ${ARGN})
  set(text "")
  foreach(part ${parts})
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${part})
    file(READ ${part} part_text)
    string(APPEND text "${part_text}")
  endforeach()
  set(${result} "${text}" PARENT_SCOPE)
endfunction()

# The report's page, with its style and script in place, becomes one string in the program.
# report.js starts the page, so it follows the other scripts.
hccc_page_text(style page/*.css)
hccc_page_text(script page/script/*.js page/script/report.js)
hccc_page_text(report_script page/script/report.js)
string(APPEND script "${report_script}")
hccc_page_text(libraries_licence page/d3-licence.txt)
# d3-zoom, d3-force and d3-dsv, after the modules that they need.
set(HCCC_NODE_MODULES /usr/share/nodejs CACHE PATH "The folder that holds the modules of D3")
foreach(module collection color dispatch ease timer quadtree selection interpolate transition drag
               zoom force dsv)
  file(READ ${HCCC_NODE_MODULES}/d3-${module}/dist/d3-${module}.min.js module_text)
  string(APPEND libraries "${module_text}\n")
endforeach()
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS page/report.html)
file(READ page/report.html page)
string(CONFIGURE "${page}" page @ONLY)
file(CONFIGURE OUTPUT report_page.cpp @ONLY CONTENT [[
#include "cli/page/report.hpp"
const char* const hccc::cli::kReportPage = R"page(@page@)page";
]])

# Optimising CLI11 would multiply this file's build time, for code that runs once.
add_library(hccc_arguments STATIC commands/arguments.cpp)
target_compile_options(hccc_arguments PRIVATE -O0 -g0)
target_compile_definitions(hccc_arguments PRIVATE HCCC_VERSION="${PROJECT_VERSION}")
target_link_libraries(hccc_arguments PRIVATE hccc_files)

pkg_check_modules(COMMAND_LIBRARIES REQUIRED IMPORTED_TARGET libpq xlsxwriter)
file(GLOB_RECURSE command_sources CONFIGURE_DEPENDS *.cpp)
list(FILTER command_sources EXCLUDE REGEX "/arguments.cpp$")
add_executable(hccc ${command_sources})
hccc_compile_by_folder(hccc)
target_compile_definitions(hccc PRIVATE HCCC_VERSION="${PROJECT_VERSION}")
target_sources(hccc PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/report_page.cpp)
# The linker keeps the first copy of an inline function, so the unoptimised code comes last.
target_link_libraries(hccc PRIVATE hccc_files hccc_engine hccc_arguments PkgConfig::COMMAND_LIBRARIES)
install(TARGETS hccc)
