# SPDX-License-Identifier: GPL-2.0-only
#
# The settings of a build outside an ns-3 tree, and irs-fd::optimizer, which needs only Eigen.

option(IRS_FD_NS3 "Build the ns-3 module and its programs, beside the optimizer" ON)
option(IRS_FD_PYTHON "Offer the target irs-fd-python, which needs Python and nanobind" OFF)
option(IRS_FD_SANITIZE "Build with the address and undefined-behaviour sanitizers" OFF)

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)

if(IRS_FD_PYTHON)
  find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
  execute_process(
    COMMAND ${Python_EXECUTABLE} -c "import sys; print(*sys.path, sep=';', end='')"
    OUTPUT_VARIABLE python_folders
  )
  list(TRANSFORM python_folders APPEND /cmeel.prefix OUTPUT_VARIABLE eigen_from_pip)
endif()
find_package(Eigen3 CONFIG REQUIRED PATHS ${eigen_from_pip})

add_compile_options(-Wall -Wextra ${irs_fd_werror} $<$<CONFIG:Release>:-O2>)
if(IRS_FD_SANITIZE)
  add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all)
  add_link_options(-fsanitize=address,undefined)
  add_compile_definitions(_GLIBCXX_ASSERTIONS)
endif()

if(NOT IRS_FD_NS3)
  list(FILTER irs_fd_headers INCLUDE REGEX "^model/(common|signal|optimizer|files)/")
endif()

# Lay the public headers flat under ns3/, as ns-3 does.
set(include_dir ${PROJECT_BINARY_DIR}/include)
file(GLOB old_links ${include_dir}/ns3/*.h)
list(FILTER old_links EXCLUDE REGEX "irs-fd-module\\.h$")
file(MAKE_DIRECTORY ${include_dir}/ns3)
set(module_includes "")
foreach(header ${irs_fd_headers})
  get_filename_component(name ${header} NAME)
  list(REMOVE_ITEM old_links ${include_dir}/ns3/${name})
  file(CREATE_LINK ${irs_fd_root}/${header} ${include_dir}/ns3/${name} SYMBOLIC)
  string(APPEND module_includes "#include \"${name}\"\n")
endforeach()
if(old_links)
  file(REMOVE ${old_links})
endif()
file(CONFIGURE OUTPUT ${include_dir}/ns3/irs-fd-module.h
     CONTENT "#ifndef NS3_MODULE_IRS_FD\n#define NS3_MODULE_IRS_FD\n${module_includes}#endif\n"
)

add_library(irs-fd-optimizer-objects OBJECT ${irs_fd_optimizer_sources} ${irs_fd_wide_sources})
set_target_properties(irs-fd-optimizer-objects PROPERTIES POSITION_INDEPENDENT_CODE ON)
add_library(irs-fd-optimizer STATIC $<TARGET_OBJECTS:irs-fd-optimizer-objects>)
add_library(irs-fd::optimizer ALIAS irs-fd-optimizer)
set_target_properties(irs-fd-optimizer PROPERTIES EXPORT_NAME optimizer)
foreach(target irs-fd-optimizer-objects irs-fd-optimizer)
  target_compile_features(${target} PUBLIC cxx_std_17)
  target_include_directories(${target} PUBLIC $<BUILD_INTERFACE:${include_dir}>)
  target_link_libraries(${target} PUBLIC Eigen3::Eigen)
endforeach()
