# SPDX-License-Identifier: GPL-2.0-only
#
# Builds irs-fd as a module in ns-3's contrib/, or alone against an installed ns-3.

if(CMAKE_SOURCE_DIR STREQUAL CMAKE_CURRENT_SOURCE_DIR OR NOT COMMAND build_lib)
  cmake_minimum_required(VERSION 3.18)
  project(
    irs-fd
    VERSION 1.1.0
    DESCRIPTION "ns-3 model of a full-duplex cell with an intelligent reflecting surface"
    LANGUAGES CXX
  )
  set(irs_fd_in_ns3_tree OFF)
else()
  set(irs_fd_in_ns3_tree ON)
endif()

include(utils/cmake/sources.cmake)

# ns-3 reads these two lists as text to learn which modules to enable, so they stay in this file.
macro(irs_fd_list_ns3_libraries)
  set(irs_fd_model_libraries
      ${libcore} ${libnetwork} ${libmobility} ${libpropagation} ${libinternet}
      ${libbuildings} ${libtraffic-control} ${libapplications} ${libpoint-to-point}
      ${libspectrum}
  )
  set(irs_fd_program_libraries
      ${libinternet-apps} ${libflow-monitor} ${libcsma} ${libbridge}
      ${libconfig-store}
  )
endmacro()

if(irs_fd_in_ns3_tree)
  include(utils/cmake/contrib.cmake)
else()
  include(utils/cmake/optimizer.cmake)
  if(IRS_FD_NS3)
    include(utils/cmake/standalone.cmake)
  endif()
  include(utils/cmake/install.cmake)
  if(IRS_FD_PYTHON)
    include(utils/cmake/python.cmake)
  endif()
endif()
