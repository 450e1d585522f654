cmake_minimum_required(VERSION 3.16)
project(mean_h LANGUAGES CXX)

find_package(wallflux REQUIRED)
add_executable(mean_h mean_h.cpp)
target_link_libraries(mean_h PRIVATE wallflux::wallflux)
