queuegrid_sources(sources)
queuegrid_library(sim SOURCES ${sources}
  APART balancers/chooser.cpp policy/policy.cpp  # the lists that examples/ replaces
  USES model
  LIBRARIES Boost::headers Eigen3::Eigen PkgConfig::SimGrid pugixml::pugixml spdlog::spdlog)
# What runs for every job.
set_source_files_properties(random/random.cpp direct/engine.cpp policy/fcfs.cpp policy/head_of_line.cpp
  policy/priority.cpp policy/processor_sharing.cpp
  PROPERTIES COMPILE_OPTIONS $<$<CONFIG:Release>:-O3>)
queuegrid_fuzzed(actors/platform_checks.cpp actors/platform_file.cpp)
queuegrid_tests(sim Boost::headers Eigen3::Eigen)
