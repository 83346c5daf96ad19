queuegrid_sources(sources)
queuegrid_library(analytic SOURCES ${sources}
  APART predictors/predictors.cpp  # the list that examples/ replaces
  USES model
  LIBRARIES Boost::headers Eigen3::Eigen)
queuegrid_tests(analytic Eigen3::Eigen)
