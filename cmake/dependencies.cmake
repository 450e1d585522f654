# The Debian packages behind these are listed in scripts/setup.
find_package(Eigen3 3.4 REQUIRED NO_MODULE)
find_package(OpenMP REQUIRED COMPONENTS CXX)
find_package(fmt REQUIRED)
find_package(PkgConfig REQUIRED)

# Debian prefers the pthread build of OpenBLAS, whose threads would compete with OpenMP's. Ask for
# the OpenMP build by its folder, and record that folder as an RPATH, which unlike a RUNPATH also
# serves the libraries that reach OpenBLAS through libblas and liblapack.
set(ENV{PKG_CONFIG_PATH}
    "$ENV{PKG_CONFIG_PATH}:/usr/lib/${CMAKE_LIBRARY_ARCHITECTURE}/openblas-openmp/pkgconfig")
pkg_check_modules(OpenBLAS REQUIRED IMPORTED_TARGET openblas)
add_link_options(LINKER:--disable-new-dtags)
set(CMAKE_INSTALL_RPATH_USE_LINK_PATH ON)

pkg_check_modules(LAPACKE REQUIRED IMPORTED_TARGET lapacke)
pkg_check_modules(Highway REQUIRED IMPORTED_TARGET libhwy)
pkg_check_modules(Cerf REQUIRED IMPORTED_TARGET libcerf)
pkg_check_modules(MuParser REQUIRED IMPORTED_TARGET muparser)
pkg_check_modules(Seccomp REQUIRED IMPORTED_TARGET libseccomp)
pkg_check_modules(TIFF REQUIRED IMPORTED_TARGET libtiff-4)
pkg_check_modules(PNG REQUIRED IMPORTED_TARGET libpng)
pkg_check_modules(Minizip REQUIRED IMPORTED_TARGET minizip)
pkg_check_modules(Expat REQUIRED IMPORTED_TARGET expat)
pkg_check_modules(Toml REQUIRED IMPORTED_TARGET tomlplusplus)

# Makes `target` from a header and libraries that ship no usable package description.
function(wallflux_import target)
  cmake_parse_arguments(ARG "" "HEADER;SUFFIX" "LIBRARIES" ${ARGN})
  string(MAKE_C_IDENTIFIER ${target} name)
  find_path(${name}_INCLUDE ${ARG_HEADER} PATH_SUFFIXES ${ARG_SUFFIX} REQUIRED)
  add_library(${target} INTERFACE IMPORTED)
  target_include_directories(${target} INTERFACE ${${name}_INCLUDE})
  foreach(library ${ARG_LIBRARIES})
    find_library(${library}_LIBRARY ${library} REQUIRED)
    target_link_libraries(${target} INTERFACE ${${library}_LIBRARY})
  endforeach()
endfunction()

wallflux_import(gmsh::gmsh HEADER gmsh.h LIBRARIES gmsh)
wallflux_import(hmat::hmat HEADER hmat/hmat.h LIBRARIES hmat)
wallflux_import(cholmod::cholmod HEADER cholmod.h SUFFIX suitesparse LIBRARIES cholmod)

# matio and HDF5 are loaded only when a file needs them, so the program records the file of each,
# named as far as the version of its interface, in place of linking it.
find_path(MATIO_INCLUDE matio.h REQUIRED)
find_path(HDF5_INCLUDE hdf5.h PATH_SUFFIXES hdf5/serial REQUIRED)
find_library(MATIO_LIBRARY matio REQUIRED)
find_library(HDF5_LIBRARY NAMES hdf5_serial hdf5 REQUIRED)
foreach(name MATIO HDF5)
  file(REAL_PATH ${${name}_LIBRARY} file)
  string(REGEX REPLACE "(\\.so\\.[0-9]+)[.0-9]*$" "\\1" ${name}_LOADED ${file})
endforeach()

# VTK's own package file would also demand Qt, MPI and Java, which file output never needs.
set(vtk_modules IOXML IOXMLParser IOLegacy IOCore CommonExecutionModel CommonDataModel CommonCore sys)
file(GLOB vtk_folders LIST_DIRECTORIES true /usr/include/vtk-9.* /usr/local/include/vtk-9.*)
find_path(VTK_INCLUDE vtkVersion.h HINTS ${vtk_folders} REQUIRED)
string(REGEX MATCH "-[0-9.]+$" vtk_suffix ${VTK_INCLUDE})
list(TRANSFORM vtk_modules REPLACE "(.+)" "vtk\\1${vtk_suffix}")
wallflux_import(vtk::files HEADER vtkVersion.h SUFFIX vtk${vtk_suffix} LIBRARIES ${vtk_modules})
