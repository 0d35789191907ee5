if(HCCC_CLIENT AND NOT HCCC_SANITIZE)
  foreach(suite exports limits)
    hccc_check(client_${suite} ${in_cluster} env HCCC=$<TARGET_FILE:hccc> PYTHONPATH=test/cli
               /usr/bin/python3 test/cli/file/${suite}_test.py)
  endforeach()
endif()
