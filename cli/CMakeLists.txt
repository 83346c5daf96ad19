queuegrid_library(cli SOURCES arguments.cpp campaign_commands.cpp progress_line.cpp run_command.cpp
  USES validation
  LIBRARIES CLI11::CLI11 spdlog::spdlog)

# It only reads the arguments, and optimising CLI11 takes longer than any other file.
target_compile_options(queuegrid_cli PRIVATE $<$<CONFIG:Release>:-O0>)

# Of the copies of a template or inline function, the linker keeps the first that it meets. So the optimised code goes
# before this folder's library, whose copies of std::string's members would halve the speed of reading a file.
add_executable(queuegrid main.cpp)
foreach(folder IN ITEMS sim traces analytic validation model)
  target_sources(queuegrid PRIVATE $<TARGET_OBJECTS:queuegrid_${folder}>)
endforeach()
target_link_libraries(queuegrid PRIVATE queuegrid_cli spdlog::spdlog)
set_target_properties(queuegrid PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

queuegrid_tests(cli nlohmann_json::nlohmann_json)
if(QUEUEGRID_TESTS)
  add_dependencies(cli_tests queuegrid)
  target_compile_definitions(cli_tests PRIVATE QUEUEGRID_FOLDER="${PROJECT_BINARY_DIR}")
endif()
