# Each folder here is frozen from one release; see docs/development.md.
file(GLOB records CONFIGURE_DEPENDS ${CMAKE_CURRENT_LIST_DIR}/*/promised.json)
foreach(record ${records})
  cmake_path(GET record PARENT_PATH frozen)
  cmake_path(GET frozen FILENAME release)
  if(EXISTS ${frozen}/program.cpp)  # A release that adds nothing to the library needs none.
    add_executable(program_of_${release} ${frozen}/program.cpp)
    set_target_properties(program_of_${release} PROPERTIES CXX_STANDARD 17)
    target_link_libraries(program_of_${release} PRIVATE wallflux_library)
    add_test(NAME "promises: a library program of ${release} runs"
             COMMAND program_of_${release} ${frozen}/cases/pixel-film.toml
                     ${CMAKE_CURRENT_BINARY_DIR}/promises/${release})
  endif()

  set(script /usr/bin/python3 -B ${CMAKE_CURRENT_LIST_DIR}/promises.py)
  add_test(NAME "promises: the cases of ${release} give every name that they gave"
           COMMAND ${script} names $<TARGET_FILE:wallflux> ${frozen})
  add_test(NAME "promises: a campaign stored by ${release} is collected"
           COMMAND ${script} campaign $<TARGET_FILE:wallflux> ${frozen})
endforeach()
