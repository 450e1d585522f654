# Leaves the package in build/python/wallflux. The compiled module runs in a process of its own,
# under the interpreter found here, so the package itself suits any Python.
find_program(Python_EXECUTABLE python3 HINTS /usr/bin REQUIRED)
find_package(Python 3.9 REQUIRED COMPONENTS Interpreter Development.Module)
find_path(PYBIND11_INCLUDE pybind11/pybind11.h REQUIRED)

set(package ${CMAKE_CURRENT_BINARY_DIR}/wallflux)
Python_add_library(wallflux_python MODULE WITH_SOABI module.cpp jobs.cpp)
target_link_libraries(wallflux_python PRIVATE wallflux_io)
target_include_directories(wallflux_python SYSTEM PRIVATE ${PYBIND11_INCLUDE})
# It only passes arguments on, so it is compiled for a short build.
target_compile_options(wallflux_python PRIVATE -O0 -fvisibility=hidden)
target_link_options(wallflux_python PRIVATE LINKER:--exclude-libs,ALL)
set_target_properties(wallflux_python PROPERTIES OUTPUT_NAME _core
                      LIBRARY_OUTPUT_DIRECTORY ${package} BUILD_WITH_INSTALL_RPATH ON)

file(CONFIGURE OUTPUT ${package}/_build.py CONTENT [[
"""Written by the build."""
VERSION = "@PROJECT_VERSION@"
INTERPRETER = "@Python_EXECUTABLE@"
]] @ONLY)

file(GLOB sources CONFIGURE_DEPENDS wallflux/*.py wallflux/*.pyi wallflux/py.typed)
list(TRANSFORM sources REPLACE ".*/" "${package}/" OUTPUT_VARIABLE copies)
add_custom_command(OUTPUT ${copies} DEPENDS ${sources} COMMENT "Copying the Python package"
                   COMMAND ${CMAKE_COMMAND} -E copy ${sources} ${package})
add_custom_target(wallflux_python_sources DEPENDS ${copies})
add_dependencies(wallflux_python wallflux_python_sources)

set(installed lib/python3/dist-packages/wallflux)
install(TARGETS wallflux_python LIBRARY DESTINATION ${installed} COMPONENT python)
install(FILES ${sources} ${package}/_build.py DESTINATION ${installed} COMPONENT python)
