if(HCCC_CLIENT AND NOT HCCC_SANITIZE)
  hccc_server_test(live_tests *.cpp)
endif()
