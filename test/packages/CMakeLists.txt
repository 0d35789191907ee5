if(HCCC_CLIENT AND NOT HCCC_SANITIZE)
  hccc_check(packages /usr/bin/python3 test/packages/packages_test.py)
  # Among the longest, so it starts first.
  set_tests_properties(packages PROPERTIES COST 100 LABELS slow)
endif()
