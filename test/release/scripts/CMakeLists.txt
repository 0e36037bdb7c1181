# SPDX-License-Identifier: GPL-2.0-only
#
# Scripts as they were released, which must build against every later installation. Never edit them.

cmake_minimum_required(VERSION 3.18)
project(released-scripts LANGUAGES CXX)

find_package(irs-fd 1.0 REQUIRED)
foreach(script released-simple released-custom released-optimize)
  add_executable(${script} ${script}.cc)
  target_link_libraries(${script} PRIVATE irs-fd::irs-fd ns3::libapplications)
endforeach()
