# SPDX-License-Identifier: GPL-2.0-only
#
# irs-fd-test-runner holds every suite. The file irs-fd-TOPIC-test.cc holds the suite irs-fd-TOPIC.

add_executable(irs-fd-test-runner test/runner/irs-fd-test-runner.cc ${irs_fd_test_sources})
target_link_libraries(irs-fd-test-runner PRIVATE irs-fd-common)
irs_fd_optimize_lightly(irs-fd-test-runner)

enable_testing()
file(GLOB suite_sources test/*/*-test.cc)
foreach(source ${suite_sources})
  get_filename_component(name ${source} NAME_WE)
  string(REGEX REPLACE "-test$" "" suite ${name})
  add_test(NAME ${suite} COMMAND irs-fd-test-runner --suite=${suite} --verbose)
endforeach()
