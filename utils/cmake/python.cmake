# SPDX-License-Identifier: GPL-2.0-only
#
# irsfd._core, the optimizer inside the Python package. pip installs the component "python".

list(TRANSFORM python_folders APPEND /nanobind/cmake OUTPUT_VARIABLE nanobind_folders)
find_package(nanobind CONFIG REQUIRED HINTS ${nanobind_folders})

nanobind_add_module(irs-fd-python NOMINSIZE NB_SUPPRESS_WARNINGS python/binding/irs-fd-binding.cc)
target_link_libraries(irs-fd-python PRIVATE irs-fd-optimizer)
target_compile_options(irs-fd-python PRIVATE ${optimized})
target_link_options(irs-fd-python PRIVATE ${irs_fd_link_options})
set_target_properties(
  irs-fd-python PROPERTIES OUTPUT_NAME _core EXCLUDE_FROM_ALL ON
                           LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/python/irsfd
)
install(TARGETS irs-fd-python LIBRARY DESTINATION irsfd COMPONENT python EXCLUDE_FROM_ALL)
