# The report's style, script and a compressed plotly.js become part of the library.
find_file(PLOTLY_SCRIPT plotly.js PATHS /usr/share/python3-plotly REQUIRED)
set(plotly_gzip ${PROJECT_BINARY_DIR}/plotly.js.gz)
if(${PLOTLY_SCRIPT} IS_NEWER_THAN ${plotly_gzip})
  execute_process(COMMAND gzip -9 --no-name INPUT_FILE ${PLOTLY_SCRIPT} OUTPUT_FILE ${plotly_gzip}
                  COMMAND_ERROR_IS_FATAL ANY)
endif()
set(report_folder ${PROJECT_SOURCE_DIR}/io/output/html)
# ccache does not see what the assembler includes, so the source carries a hash of it.
set(assets_hash)
foreach(asset ${report_folder}/report.css ${report_folder}/report.js ${plotly_gzip})
  file(MD5 ${asset} hash)
  string(APPEND assets_hash ${hash})
endforeach()
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS
             ${report_folder}/report.css ${report_folder}/report.js)
set_source_files_properties(${report_folder}/assets.cpp PROPERTIES
  COMPILE_DEFINITIONS
  "REPORT_FOLDER=\"${report_folder}\";PLOTLY_GZIP=\"${plotly_gzip}\";ASSETS_HASH=\"${assets_hash}\""
  OBJECT_DEPENDS "${report_folder}/report.css;${report_folder}/report.js;${plotly_gzip}")

file(GLOB array_readers ${PROJECT_SOURCE_DIR}/io/arrays/*.cpp)
set_source_files_properties(${array_readers} PROPERTIES
  COMPILE_OPTIONS "-idirafter${MATIO_INCLUDE};-idirafter${HDF5_INCLUDE}"
  COMPILE_DEFINITIONS
  "WALLFLUX_MATIO_LIBRARY=\"${MATIO_LOADED}\";WALLFLUX_HDF5_LIBRARY=\"${HDF5_LOADED}\"")
target_link_libraries(wallflux_io PRIVATE ${CMAKE_DL_LIBS})
