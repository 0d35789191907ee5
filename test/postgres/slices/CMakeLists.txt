if(HCCC_CLIENT AND NOT HCCC_SANITIZE)
  hccc_server_test(slice_tests *.cpp)
endif()
