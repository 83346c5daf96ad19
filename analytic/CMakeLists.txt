queuegrid_sources(sources)
queuegrid_library(analytic SOURCES ${sources}
  APART predictors/predictors.cpp  # the list that examples/ replaces
  USES model
  LIBRARIES Boost::headers Eigen3::Eigen)
queuegrid_optimise(analytic 1 network predictors)
queuegrid_tests(analytic Eigen3::Eigen)
# After a precompiled header, g++ 12 fails on the SSE code in Eigen's solvers at -O0.
set_source_files_properties(tests/scheduler_test.cpp PROPERTIES SKIP_PRECOMPILE_HEADERS ON)
