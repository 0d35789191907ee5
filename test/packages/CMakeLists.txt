if(HCCC_CLIENT AND NOT HCCC_SANITIZE)
  hccc_check(packages /usr/bin/python3 test/packages/packages_test.py)
endif()
