# Builds queuegrid_lcfs: the program with lcfs.patch applied, for the test of docs/contributing.md. The patch adds an
# enumerator at the end of its list, so only the files that know the new discipline need compiling again.
set(copied model/system/discipline.hpp model/system/discipline.cpp sim/policy/policy.hpp sim/policy/policy.cpp
  analytic/predictors/predictor.hpp analytic/network/predict_vm.cpp)
set(added sim/policy/lcfs.cpp analytic/predictors/lcfs.cpp)
list(TRANSFORM copied PREPEND ${PROJECT_SOURCE_DIR}/ OUTPUT_VARIABLE originals)
add_custom_command(OUTPUT ${copied} ${added}
  COMMAND rm -f ${added}
  COMMAND env -C ${PROJECT_SOURCE_DIR} cp --parents ${copied} ${CMAKE_CURRENT_BINARY_DIR}
  COMMAND patch --quiet --strip=1 --input=${CMAKE_CURRENT_SOURCE_DIR}/lcfs.patch
  DEPENDS lcfs.patch ${originals}
  VERBATIM)

add_executable(queuegrid_lcfs ../../cli/main.cpp ${copied} ${added})
target_include_directories(queuegrid_lcfs BEFORE PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
target_link_libraries(queuegrid_lcfs PRIVATE queuegrid_cli spdlog::spdlog)
set_target_properties(queuegrid_lcfs PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR} EXPORT_COMPILE_COMMANDS OFF)
add_dependencies(cli_tests queuegrid_lcfs)
