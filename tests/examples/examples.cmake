# Every case file that ships must pass `wallflux check`.
file(GLOB examples CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR}/cases
     ${PROJECT_SOURCE_DIR}/cases/*/*.toml)
foreach(example ${examples})
  add_test(NAME "examples: ${example} is ready to run"
           COMMAND wallflux check ${PROJECT_SOURCE_DIR}/cases/${example}
                   --out ${CMAKE_CURRENT_BINARY_DIR}/examples/${example})
endforeach()
