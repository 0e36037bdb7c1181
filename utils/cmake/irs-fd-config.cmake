# SPDX-License-Identifier: GPL-2.0-only
#
# Read by find_package(irs-fd). Defines irs-fd::optimizer, irs-fd::irs-fd and ns-3's own targets.
# With COMPONENTS optimizer it defines the first alone, and needs no ns-3.

include(CMakeFindDependencyMacro)
find_dependency(Eigen3 CONFIG)
include(${CMAKE_CURRENT_LIST_DIR}/irs-fd-optimizer-targets.cmake)
if(NOT "${irs-fd_FIND_COMPONENTS}" STREQUAL "optimizer")
  if(NOT EXISTS ${CMAKE_CURRENT_LIST_DIR}/irs-fd-targets.cmake)
    set(irs-fd_FOUND FALSE)
    set(irs-fd_NOT_FOUND_MESSAGE "it was built with IRS_FD_NS3=OFF; ask for COMPONENTS optimizer")
    return()
  endif()
  find_dependency(ns3 CONFIG)
  include(${CMAKE_CURRENT_LIST_DIR}/irs-fd-targets.cmake)
endif()
