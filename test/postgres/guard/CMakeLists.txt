if(HCCC_CLIENT AND NOT HCCC_SANITIZE)
  hccc_server_test(guard_tests *.cpp)
endif()
