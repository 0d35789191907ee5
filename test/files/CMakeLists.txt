if(HCCC_CLIENT)
  hccc_test(file_tests *.cpp)
  target_link_libraries(file_tests PRIVATE hccc_files)
endif()
