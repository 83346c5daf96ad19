queuegrid_sources(sources)
queuegrid_library(sim SOURCES ${sources}
  APART balancers/chooser.cpp policy/policy.cpp  # the lists that examples/ replaces
  USES model
  LIBRARIES Boost::headers Eigen3::Eigen PkgConfig::SimGrid pugixml::pugixml spdlog::spdlog)
queuegrid_optimise(sim 3 direct policy random)  # what runs for every job
queuegrid_optimise(sim 1 experiment planning process)
queuegrid_fuzzed(actors/platform_checks.cpp actors/platform_file.cpp)
queuegrid_tests(sim Boost::headers Eigen3::Eigen)
