if(HCCC_CLIENT AND NOT HCCC_SANITIZE)
  hccc_server_test(guard_tests *.cpp)
  # On its own, so that the rest does not show as skipped with it.
  set(needs_18 Guard.RefusesAColumnThatIsNotStored)
  set_tests_properties(guard_tests PROPERTIES ENVIRONMENT GTEST_FILTER=-${needs_18})
  hccc_check(guard_test_for_18 ${in_cluster} $<TARGET_FILE:guard_tests> --gtest_filter=${needs_18})
endif()
