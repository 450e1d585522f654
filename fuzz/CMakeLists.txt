# The libFuzzer targets, as a project of their own: Clang builds the parsers alone, under
# AddressSanitizer and UBSan. fuzz/run drives it.
cmake_minimum_required(VERSION 3.25)
project(wallflux_fuzz LANGUAGES CXX)

set(CMAKE_CXX_STANDARD 20)
cmake_path(GET PROJECT_SOURCE_DIR PARENT_PATH root)
find_package(fmt REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(Libraries REQUIRED IMPORTED_TARGET tomlplusplus expat libtiff-4 libpng)

add_compile_options(-O1 -gline-tables-only -D_GLIBCXX_ASSERTIONS -fno-sanitize-recover=all
                    -fsanitize=fuzzer-no-link,address,undefined)
add_link_options(-fsanitize=fuzzer,address,undefined)

file(GLOB sources CONFIGURE_DEPENDS ${root}/io/text/*.cpp ${root}/io/case/*.cpp
     ${root}/io/table/*.cpp ${root}/io/frames/*.cpp)
list(FILTER sources EXCLUDE REGEX "/(table/(file|vtk|isolated)|frames/times)\\.cpp$")
foreach(name io/case_file io/frames core/file core/memory core/property core/version
        mesh/part/script_guard)
  list(APPEND sources ${root}/${name}.cpp)
endforeach()
add_library(parsers STATIC ${sources} harness.cpp)
set_source_files_properties(${root}/core/version.cpp PROPERTIES
                            COMPILE_DEFINITIONS WALLFLUX_VERSION="0")
target_include_directories(parsers PUBLIC ${root})
target_link_libraries(parsers PUBLIC fmt::fmt PkgConfig::Libraries)

file(GLOB targets CONFIGURE_DEPENDS targets/*.cpp)
foreach(source ${targets})
  cmake_path(GET source STEM name)
  add_executable(${name} ${source})
  target_link_libraries(${name} PRIVATE parsers)
endforeach()
