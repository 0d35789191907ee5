if(NOT HCCC_SANITIZE)
  hccc_check(upgrade test/upgrade/run.sh)
endif()
