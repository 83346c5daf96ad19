# The code that can change a result.
file(GLOB_RECURSE code CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR}
  ../analytic/*.?pp ../model/*.?pp ../sim/*.?pp ../traces/*.?pp ./*.?pp)
list(FILTER code EXCLUDE REGEX "/(tests|report)/")
list(TRANSFORM code PREPEND ${PROJECT_SOURCE_DIR}/ OUTPUT_VARIABLE code_paths)
add_custom_command(OUTPUT version.hpp
  COMMAND ${CMAKE_COMMAND} -DROOT=${PROJECT_SOURCE_DIR} "-DFILES=${code}" -DVERSION=${PROJECT_VERSION}
    -DOUTPUT=version.hpp -P ${PROJECT_SOURCE_DIR}/cmake/version.cmake
  DEPENDS ${code_paths} ${PROJECT_SOURCE_DIR}/cmake/version.cmake
  VERBATIM)

queuegrid_sources(sources)
queuegrid_library(validation SOURCES ${sources} version.hpp
  USES analytic model sim traces
  LIBRARIES Boost::headers nlohmann_json::nlohmann_json OpenSSL::Crypto spdlog::spdlog tomlplusplus::tomlplusplus)
queuegrid_optimise(validation 1 campaign files output run sizing)
target_include_directories(queuegrid_validation PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
file(GLOB readers CONFIGURE_DEPENDS campaign/*.cpp report/*.cpp store/*.cpp)
queuegrid_fuzzed(${readers} sizing/prices.cpp sizing/resource.cpp)
queuegrid_tests(validation nlohmann_json::nlohmann_json ${RAPIDCHECK_LIBRARY})
