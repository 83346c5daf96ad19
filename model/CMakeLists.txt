file(GLOB sources CONFIGURE_DEPENDS *.cpp)
queuegrid_library(model SOURCES ${sources}
  LIBRARIES Boost::headers Eigen3::Eigen tomlplusplus::tomlplusplus ${CCTZ_LIBRARY} ${CSV_LIBRARY})
queuegrid_fuzzed(${sources})
queuegrid_tests(model)
