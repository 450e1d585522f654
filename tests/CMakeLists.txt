find_package(Catch2 REQUIRED)
include(Catch)

# Tests only call the optimised layers, so they compile without optimisation, which is faster.
add_compile_options(-O0)
# Otherwise a library gets -fPIC and a program -fPIE, and they cannot share a precompiled header.
set(CMAKE_POSITION_INDEPENDENT_CODE OFF)

file(GLOB support CONFIGURE_DEPENDS support/*.cpp)
add_library(test_support STATIC ${support})
target_link_libraries(test_support PUBLIC Catch2::Catch2 wallflux_core)
if(Catch2_VERSION VERSION_GREATER_EQUAL 3)
  target_include_directories(test_support SYSTEM BEFORE PUBLIC support/catch3)
  target_link_libraries(test_support PUBLIC Catch2::Catch2WithMain)
endif()
set_source_files_properties(support/paths.cpp PROPERTIES COMPILE_DEFINITIONS
  "WALLFLUX_SOURCE=\"${PROJECT_SOURCE_DIR}\";WALLFLUX_PROGRAM=\"${PROJECT_BINARY_DIR}/wallflux\"")

add_library(test_headers OBJECT precompiled.cpp)
target_link_libraries(test_headers PRIVATE test_support)
wallflux_precompile(test_headers <catch2/catch.hpp> ${WALLFLUX_COMMON_HEADERS})

# One program per layer, from the folder of the same name.
foreach(layer core mesh measure bem fem inverse study report io cli library)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${layer}/*.cpp)
  if(sources)
    add_executable(test_${layer} ${sources})
    target_link_libraries(test_${layer} PRIVATE test_support wallflux_${layer})
    target_precompile_headers(test_${layer} REUSE_FROM test_headers)
    catch_discover_tests(test_${layer} TEST_PREFIX "${layer}: ")
  endif()
endforeach()
if(TARGET test_cli)
  add_dependencies(test_cli wallflux)
endif()

# Tests that are scripts register themselves from a .cmake file beside them.
file(GLOB_RECURSE script_tests CONFIGURE_DEPENDS */*.cmake)
foreach(registration ${script_tests})
  include(${registration})
endforeach()
