file(GLOB predictors CONFIGURE_DEPENDS predictors/*.cpp)
queuegrid_library(analytic
  SOURCES batch_chain.cpp batch_queue.cpp domain.cpp fluid_passage.cpp fluid_queue.cpp fluid_spectral.cpp
    fluid_tandem.cpp offloading.cpp predict_fluid.cpp ge_exponential.cpp ge_phase_type.cpp gps.cpp gps_chain.cpp
    law_integrals.cpp level_chain.cpp mmn.cpp predict.cpp single_server.cpp tail.cpp two_moment.cpp ${predictors}
  USES model
  LIBRARIES Boost::headers Eigen3::Eigen)
queuegrid_tests(analytic)
