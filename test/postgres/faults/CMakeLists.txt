if(HCCC_CLIENT AND NOT HCCC_SANITIZE)
  hccc_server_test(fault_tests *.cpp)
endif()
