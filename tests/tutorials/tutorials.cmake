# Each tutorial is followed as it is written; tutorial.py says how its Markdown is read.
file(GLOB tutorials CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/docs/tutorials/*.md)
if(NOT WALLFLUX_PYTHON OR WALLFLUX_SANITIZE)
  list(FILTER tutorials EXCLUDE REGEX "/python\\.md$")
endif()
foreach(page ${tutorials})
  get_filename_component(name ${page} NAME_WE)
  add_test(NAME "tutorials: ${name}"
           COMMAND /usr/bin/python3 -B ${CMAKE_CURRENT_LIST_DIR}/tutorial.py ${page})
  set_tests_properties("tutorials: ${name}" PROPERTIES
    ENVIRONMENT "PYTHONPATH=${PROJECT_BINARY_DIR}/python;MPLBACKEND=Agg"
    ENVIRONMENT_MODIFICATION "PATH=path_list_prepend:$<TARGET_FILE_DIR:wallflux>")
endforeach()
add_test(NAME "tutorials: a wrong page fails"
         COMMAND /usr/bin/python3 -B ${CMAKE_CURRENT_LIST_DIR}/tutorial_test.py)
