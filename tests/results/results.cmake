# These open results in the programs that users open them in. Each is skipped if its program is
# not installed.
add_executable(sample_result results/sample.cpp)
target_link_libraries(sample_result PRIVATE wallflux_io)

foreach(name interruption report paraview)
  add_test(NAME "results: ${name}"
           COMMAND /usr/bin/python3 -B ${CMAKE_CURRENT_LIST_DIR}/${name}_test.py
                   $<TARGET_FILE:wallflux> $<TARGET_FILE:sample_result>)
  set_tests_properties("results: ${name}" PROPERTIES SKIP_RETURN_CODE 77)
endforeach()
# The sanitizers cannot run under strace, which would also fail their own writes.
set_tests_properties("results: interruption" PROPERTIES DISABLED ${WALLFLUX_SANITIZE})
