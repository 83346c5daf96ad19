queuegrid_library(cli SOURCES arguments.cpp campaign_commands.cpp progress_line.cpp run_command.cpp
  USES validation
  LIBRARIES CLI11::CLI11 spdlog::spdlog)

# It only reads the arguments, and optimising CLI11 takes longer than any other file.
target_compile_options(queuegrid_cli PRIVATE $<$<CONFIG:Release>:-O0>)

add_executable(queuegrid main.cpp)
target_link_libraries(queuegrid PRIVATE queuegrid_cli spdlog::spdlog)
set_target_properties(queuegrid PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

queuegrid_tests(cli nlohmann_json::nlohmann_json)
if(QUEUEGRID_TESTS)
  add_dependencies(cli_tests queuegrid)
  target_compile_definitions(cli_tests PRIVATE QUEUEGRID_FOLDER="${PROJECT_BINARY_DIR}")
endif()
