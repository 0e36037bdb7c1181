# SPDX-License-Identifier: GPL-2.0-only
#
# Scripts with settings that hold for a whole process, which a suite cannot try.

cmake_minimum_required(VERSION 3.18)
project(limits LANGUAGES CXX)

find_package(irs-fd 1.0 REQUIRED)
add_executable(coarse-time coarse-time.cc)
add_executable(wide-vectors wide-vectors.cc)
# What -march=native does to Eigen on a processor with AVX, but on any processor.
target_compile_definitions(wide-vectors PRIVATE EIGEN_MAX_ALIGN_BYTES=64)
target_link_libraries(coarse-time PRIVATE irs-fd::irs-fd)
target_link_libraries(wide-vectors PRIVATE irs-fd::irs-fd)
