file(GLOB sources CONFIGURE_DEPENDS *.cpp predictors/*.cpp)
queuegrid_library(analytic SOURCES ${sources}
  USES model
  LIBRARIES Boost::headers Eigen3::Eigen)
queuegrid_tests(analytic Eigen3::Eigen)
