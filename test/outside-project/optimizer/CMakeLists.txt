# SPDX-License-Identifier: GPL-2.0-only

cmake_minimum_required(VERSION 3.18)
project(my-solve LANGUAGES CXX)

find_package(irs-fd 1.0 REQUIRED COMPONENTS optimizer)
add_executable(my-solve my-solve.cc)
target_link_libraries(my-solve PRIVATE irs-fd::optimizer)
