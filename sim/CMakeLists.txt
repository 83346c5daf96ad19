file(GLOB policies CONFIGURE_DEPENDS policy/*.cpp)
queuegrid_library(sim
  SOURCES arrivals.cpp job_log.cpp random.cpp replication.cpp simulate.cpp temporary_file.cpp workers.cpp
    ${policies}
    actors/engine.cpp actors/platform_file.cpp actors/platform_loader.cpp actors/simgrid_setup.cpp
    direct/engine.cpp
    stats/estimator.cpp stats/histogram.cpp stats/record.cpp stats/run_length.cpp stats/settling.cpp
    stats/vm_meters.cpp
  USES model
  LIBRARIES Boost::headers PkgConfig::SimGrid pugixml::pugixml spdlog::spdlog)
set_source_files_properties(random.cpp direct/engine.cpp ${policies}
  PROPERTIES COMPILE_OPTIONS $<$<CONFIG:Release>:-O3>)
queuegrid_tests(sim Boost::headers)
