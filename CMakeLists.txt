cmake_minimum_required(VERSION 3.25)
project(wallflux VERSION 0.1.0 LANGUAGES C CXX
        DESCRIPTION "Wall heat flux and h from measurements on the outside of a part")

option(WALLFLUX_WERROR "Treat compiler warnings as errors" OFF)
option(WALLFLUX_TESTS "Build the tests" ON)
option(WALLFLUX_SANITIZE "Use AddressSanitizer and UndefinedBehaviorSanitizer" OFF)

include(cmake/toolchain.cmake)
include(cmake/dependencies.cmake)
include(cmake/layer.cmake)

# A layer uses only those above it; bem and transient do not use each other.
wallflux_layer(core PUBLIC Eigen3::Eigen OpenMP::OpenMP_CXX fmt::fmt PkgConfig::OpenBLAS
               PRIVATE PkgConfig::LAPACKE)
wallflux_layer(mesh PUBLIC wallflux_core PRIVATE gmsh::gmsh)
wallflux_layer(bem PUBLIC wallflux_mesh PRIVATE PkgConfig::Highway hmat::hmat)
wallflux_layer(transient PUBLIC wallflux_mesh PRIVATE cholmod::cholmod PkgConfig::Cerf
               PkgConfig::Highway)
wallflux_layer(inverse PUBLIC wallflux_bem wallflux_transient PRIVATE PkgConfig::MuParser
               PkgConfig::Highway)
wallflux_layer(io PUBLIC wallflux_inverse PRIVATE vtk::files PkgConfig::TIFF PkgConfig::PNG
               PkgConfig::Minizip PkgConfig::Expat PkgConfig::Toml)
wallflux_layer(cli PUBLIC wallflux_io)

target_compile_definitions(wallflux_core PUBLIC EIGEN_USE_BLAS EIGEN_DONT_PARALLELIZE)
set_source_files_properties(core/version.cpp PROPERTIES
                            COMPILE_DEFINITIONS WALLFLUX_VERSION="${PROJECT_VERSION}")

add_executable(wallflux cli/main.cpp)
target_link_libraries(wallflux PRIVATE wallflux_cli)

add_subdirectory(library)
add_subdirectory(packaging)
add_subdirectory(benchmarks)
if(WALLFLUX_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
