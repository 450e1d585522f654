cmake_minimum_required(VERSION 3.25)
project(wallflux VERSION 0.3.0 LANGUAGES C CXX
        DESCRIPTION "Wall heat flux and h from measurements on the outside of a part")

option(WALLFLUX_WERROR "Treat compiler warnings as errors" OFF)
option(WALLFLUX_TESTS "Build the tests" ON)
option(WALLFLUX_PYTHON "Build the Python package" ON)
option(WALLFLUX_UNITY "Compile each folder as one source, which halves a first build" ON)
option(WALLFLUX_SANITIZE "Use AddressSanitizer and UndefinedBehaviorSanitizer" OFF)

include(cmake/toolchain.cmake)
include(cmake/dependencies.cmake)
include(cmake/layer.cmake)

# A layer may include only itself and the layers that it links, directly or through others.
wallflux_layer(core PUBLIC Eigen3::Eigen OpenMP::OpenMP_CXX fmt::fmt PkgConfig::OpenBLAS
               PRIVATE PkgConfig::LAPACKE PkgConfig::MuParser PkgConfig::Seccomp
               $<LINK_ONLY:PkgConfig::Highway>)  # Its definitions would spoil the precompiled header.
wallflux_layer(mesh PUBLIC wallflux_core PRIVATE gmsh::gmsh)
wallflux_layer(measure PUBLIC wallflux_mesh)
wallflux_layer(bem PUBLIC wallflux_measure PRIVATE PkgConfig::Highway hmat::hmat)
wallflux_layer(fem PUBLIC wallflux_measure PRIVATE cholmod::cholmod PkgConfig::Cerf
               PkgConfig::Highway)
wallflux_layer(inverse PUBLIC wallflux_bem wallflux_fem PRIVATE PkgConfig::Highway)
wallflux_layer(study PUBLIC wallflux_inverse)
wallflux_layer(report PUBLIC wallflux_study)
wallflux_layer(io PUBLIC wallflux_report PRIVATE vtk::files PkgConfig::TIFF PkgConfig::PNG
               PkgConfig::Minizip PkgConfig::Expat PkgConfig::Toml)
wallflux_layer(cli PUBLIC wallflux_io)

# These layers spend their time in the ones above them, so they are compiled for a short build.
# From GCC 13, -O2 sets a flag without which its precompiled header would not serve them.
include(CheckCXXCompilerFlag)
check_cxx_compiler_flag(-munroll-only-small-loops HAS_UNROLL_FLAG)
foreach(layer study report cli)
  if(HAS_UNROLL_FLAG)
    target_compile_options(wallflux_${layer} PRIVATE $<$<CONFIG:Release>:-munroll-only-small-loops>)
  endif()
  target_compile_options(wallflux_${layer} PRIVATE $<$<CONFIG:Release>:-O1>)
endforeach()

target_compile_definitions(wallflux_core PUBLIC EIGEN_USE_BLAS EIGEN_DONT_PARALLELIZE)
set_source_files_properties(core/version.cpp PROPERTIES
                            COMPILE_DEFINITIONS WALLFLUX_VERSION="${PROJECT_VERSION}")

add_executable(wallflux cli/main.cpp)
target_link_libraries(wallflux PRIVATE wallflux_cli)

add_subdirectory(library)
if(WALLFLUX_PYTHON)
  add_subdirectory(python)
endif()
add_subdirectory(cmake/packaging packaging)
add_subdirectory(benchmarks)
if(WALLFLUX_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
