# An interpreter that is not itself built with the sanitizers cannot load a module that is.
if(WALLFLUX_PYTHON AND NOT WALLFLUX_SANITIZE)
  foreach(name studies inputs session)
    add_test(NAME "python: ${name}"
             COMMAND /usr/bin/python3 -B ${CMAKE_CURRENT_LIST_DIR}/${name}_test.py)
    set_tests_properties("python: ${name}" PROPERTIES ENVIRONMENT
      "PYTHONPATH=${PROJECT_BINARY_DIR}/python;WALLFLUX=$<TARGET_FILE:wallflux>;MPLBACKEND=Agg")
  endforeach()
endif()
