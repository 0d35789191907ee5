if(HCCC_CLIENT AND NOT HCCC_SANITIZE)
  hccc_server_test(fault_tests *.cpp)
  set_tests_properties(fault_tests PROPERTIES LABELS slow)
endif()
