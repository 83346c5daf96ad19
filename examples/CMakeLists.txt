# Builds queuegrid_extended: the program with the three patches applied, for the tests of docs/contributing.md. Each
# adds a row at the end of a list, so only the files that expand those lists need compiling again.
set(patches discipline/lcfs.patch predictor/mg1-lcfs.patch balancer/first-free.patch)
set(copied model/system/discipline.hpp model/system/discipline.cpp sim/policy/policy.cpp
  model/system/balancing.hpp model/system/balancing.cpp sim/balancers/chooser.cpp analytic/predictors/predictors.cpp)
set(added sim/policy/lcfs.cpp analytic/predictors/lcfs.cpp sim/balancers/first_free.cpp)
list(TRANSFORM copied PREPEND ${PROJECT_SOURCE_DIR}/ OUTPUT_VARIABLE originals)
set(patching "")
foreach(patch IN LISTS patches)
  list(APPEND patching COMMAND patch --quiet --fuzz=0 --strip=1 --input=${CMAKE_CURRENT_SOURCE_DIR}/${patch})
endforeach()
add_custom_command(OUTPUT ${copied} ${added}
  COMMAND rm -f ${added}
  COMMAND env -C ${PROJECT_SOURCE_DIR} cp --parents ${copied} ${CMAKE_CURRENT_BINARY_DIR}
  ${patching}
  DEPENDS ${patches} ${originals}
  VERBATIM)

add_executable(queuegrid_extended ../cli/main.cpp ${copied} ${added})
target_include_directories(queuegrid_extended BEFORE PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
target_link_libraries(queuegrid_extended PRIVATE queuegrid_cli spdlog::spdlog)
set_target_properties(queuegrid_extended PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR} EXPORT_COMPILE_COMMANDS OFF)
add_dependencies(cli_tests queuegrid_extended)
