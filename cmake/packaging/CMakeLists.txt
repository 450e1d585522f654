include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

# CMake would otherwise pad their RPATH with an empty entry, which means the current folder.
set_target_properties(wallflux wallflux_library PROPERTIES BUILD_WITH_INSTALL_RPATH ON)

# `wallflux init` looks for the examples at this place, relative to the command.
set(data share/wallflux)
install(TARGETS wallflux RUNTIME DESTINATION bin)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/cases DESTINATION ${data}
        PATTERN results EXCLUDE PATTERN *-results EXCLUDE PATTERN __pycache__ EXCLUDE
        PATTERN .* EXCLUDE)
install(PROGRAMS ${PROJECT_SOURCE_DIR}/scripts/paraview_view.py DESTINATION ${data})
install(DIRECTORY ${PROJECT_SOURCE_DIR}/library/example/ DESTINATION ${data}/library-example)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/docs DESTINATION ${CMAKE_INSTALL_DOCDIR})
install(FILES ${PROJECT_SOURCE_DIR}/README.md copyright DESTINATION ${CMAKE_INSTALL_DOCDIR})
install(FILES completion.bash RENAME wallflux
        DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)

set(man_page ${CMAKE_CURRENT_BINARY_DIR}/wallflux.1.gz)
find_program(SYSTEM_PYTHON python3 HINTS /usr/bin REQUIRED)
add_custom_command(OUTPUT ${man_page} DEPENDS wallflux man_page.py wallflux.1.in
                   COMMAND ${SYSTEM_PYTHON} ${CMAKE_CURRENT_SOURCE_DIR}/man_page.py
                           $<TARGET_FILE:wallflux> ${man_page})
add_custom_target(man_page ALL DEPENDS ${man_page})
install(FILES ${man_page} DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)

set(config ${CMAKE_INSTALL_LIBDIR}/cmake/wallflux)
install(TARGETS wallflux_library EXPORT wallflux INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(FILES ${PROJECT_SOURCE_DIR}/library/wallflux.hpp TYPE INCLUDE)
install(EXPORT wallflux NAMESPACE wallflux:: FILE wallfluxConfig.cmake DESTINATION ${config})
write_basic_package_version_file(wallfluxConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/wallfluxConfigVersion.cmake DESTINATION ${config})

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The wallflux project" CACHE STRING "The package's maintainer")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION
    "Solves inverse heat conduction problems, steady and transient, and reports wall
heat flux and heat transfer coefficient with their uncertainty.")
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS libopenblas0-openmp)
# dpkg-shlibdeps does not see the libraries that are loaded on demand.
execute_process(COMMAND dpkg-query --search ${MATIO_LOADED} ${HDF5_LOADED}
                OUTPUT_VARIABLE owners ERROR_QUIET)
string(REGEX REPLACE "([^:\n]+):[^\n]*\n" ", \\1" owners "${owners}")
string(APPEND CPACK_DEBIAN_PACKAGE_DEPENDS "${owners}")
if(WALLFLUX_PYTHON)
  # The compiled module suits one minor release of Python.
  get_directory_property(minor DIRECTORY ${PROJECT_SOURCE_DIR}/python DEFINITION Python_VERSION_MINOR)
  math(EXPR next "${minor} + 1")
  string(APPEND CPACK_DEBIAN_PACKAGE_DEPENDS
         ", python3 (>= 3.${minor}~), python3 (<< 3.${next}), python3-numpy")
endif()
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "bash-completion, paraview, python3-matplotlib")
include(CPack)
