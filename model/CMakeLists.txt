queuegrid_sources(sources)
queuegrid_library(model SOURCES ${sources}
  APART system/balancing.cpp system/discipline.cpp  # the lists that examples/ replaces
  LIBRARIES Boost::headers Eigen3::Eigen tomlplusplus::tomlplusplus ${CCTZ_LIBRARY} ${CSV_LIBRARY})
queuegrid_optimise(model 1 placement read stability system traffic)  # these run once for a scenario
queuegrid_fuzzed(${sources})
queuegrid_tests(model)
