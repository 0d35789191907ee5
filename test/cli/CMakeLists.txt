if(NOT HCCC_CLIENT)
  return()
endif()

hccc_test(source_tests sources/*.cpp ${PROJECT_SOURCE_DIR}/src/cli/sources/id_twins.cpp)
target_link_libraries(source_tests PRIVATE hccc_files)

if(NOT HCCC_SANITIZE)
  file(GLOB suites CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *_test.py)
  list(TRANSFORM suites REPLACE "_test.py$" "")
  foreach(suite ${suites})
    hccc_check(client_${suite} ${in_cluster} env HCCC=$<TARGET_FILE:hccc> /usr/bin/python3
               test/cli/${suite}_test.py)
  endforeach()
  set_tests_properties(client_report client_report_cases client_report_marks client_report_use client_report_view
                       PROPERTIES LABELS slow)
endif()
