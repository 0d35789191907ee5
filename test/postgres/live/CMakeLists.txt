if(HCCC_CLIENT AND NOT HCCC_SANITIZE)
  hccc_server_test(live_tests *.cpp)
  # On its own, so that the rest does not show as skipped with it.
  set(needs_18 Guard.RefusesAColumnThatIsNotStored)
  set_tests_properties(live_tests PROPERTIES ENVIRONMENT GTEST_FILTER=-${needs_18})
  hccc_check(live_test_for_18 ${in_cluster} $<TARGET_FILE:live_tests> --gtest_filter=${needs_18})
endif()
