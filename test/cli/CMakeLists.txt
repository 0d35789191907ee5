if(NOT HCCC_CLIENT)
  return()
endif()

hccc_test(file_tests file/*.cpp)
target_link_libraries(file_tests PRIVATE hccc_file)

if(NOT HCCC_SANITIZE)
  foreach(suite commands files report)
    hccc_check(client_${suite} ${in_cluster} env HCCC=$<TARGET_FILE:hccc> /usr/bin/python3
               test/cli/${suite}_test.py)
  endforeach()
endif()
