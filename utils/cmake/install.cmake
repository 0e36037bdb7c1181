# SPDX-License-Identifier: GPL-2.0-only
#
# cmake --install, the CMake package, and the Debian package that cpack builds.

include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/irs-fd)
if(IRS_FD_NS3)
  file(RELATIVE_PATH bin_to_lib ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
  set_target_properties(${irs_fd_programs} PROPERTIES INSTALL_RPATH "$ORIGIN/${bin_to_lib}")
  set_target_properties(irs-fd ${irs_fd_programs} PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
  set_target_properties(
    irs-fd PROPERTIES VERSION ${PROJECT_VERSION}
                      SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR}
  )
  install(TARGETS irs-fd EXPORT irs-fd-targets INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
  install(TARGETS ${irs_fd_programs})
  install(EXPORT irs-fd-targets NAMESPACE irs-fd:: DESTINATION ${package_dir})
endif()

install(TARGETS irs-fd-optimizer EXPORT irs-fd-optimizer-targets INCLUDES
        DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}
)
install(FILES ${irs_fd_headers} ${include_dir}/ns3/irs-fd-module.h
        DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/ns3
)
install(FILES LICENSE TYPE DOC)
install(EXPORT irs-fd-optimizer-targets NAMESPACE irs-fd:: DESTINATION ${package_dir})
write_basic_package_version_file(irs-fd-config-version.cmake COMPATIBILITY SameMajorVersion)
install(FILES ${CMAKE_CURRENT_LIST_DIR}/irs-fd-config.cmake
              ${PROJECT_BINARY_DIR}/irs-fd-config-version.cmake DESTINATION ${package_dir}
)

set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The irs-fd contributors")
set(CPACK_PACKAGE_DESCRIPTION "The library, headers, programs and CMake package of irs-fd.")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# The programs need none of these; a project that links to the library needs them all.
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS
    "libeigen3-dev, libns3-dev, ns3, libgsl-dev, libsqlite3-dev, libxml2-dev, libpython3-dev"
)
include(CPack)
