# SPDX-License-Identifier: GPL-2.0-only
#
# Read only inside an ns-3 tree. Each .cc file here and in utils/tools is a program.

foreach(source ${irs_fd_program_sources})
  get_filename_component(program ${source} NAME_WE)
  string(REGEX REPLACE "^irs-fd-|-peer$" "" module ${program})
  set(own_library)
  if(module IN_LIST irs_fd_optional_modules)
    if(NOT module IN_LIST libs_to_build)
      continue()
    endif()
    set(own_library ${lib${module}})
  endif()
  build_lib_example(
    NAME ${program}
    SOURCE_FILES ${source}
    LIBRARIES_TO_LINK ${irs_fd_model_libraries} ${irs_fd_program_libraries} ${own_library}
    IGNORE_PCH
  )
  if(TARGET ${program})
    target_link_libraries(${program} irs-fd-common)
  endif()
endforeach()
