# SPDX-License-Identifier: GPL-2.0-only
#
# Scripts as they were released, which must build against every later installation. Never edit them.

cmake_minimum_required(VERSION 3.18)
project(released-scripts LANGUAGES CXX)

find_package(irs-fd 1.0 REQUIRED)
file(GLOB sources RELATIVE ${PROJECT_SOURCE_DIR} released-*.cc)
foreach(source ${sources})
  get_filename_component(script ${source} NAME_WE)
  add_executable(${script} ${source})
  target_link_libraries(${script} PRIVATE irs-fd::irs-fd ns3::libapplications)
endforeach()
