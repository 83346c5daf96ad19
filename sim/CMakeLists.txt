file(GLOB policies CONFIGURE_DEPENDS policy/*.cpp)
file(GLOB others CONFIGURE_DEPENDS *.cpp actors/*.cpp balancers/*.cpp direct/*.cpp fluid/*.cpp
  hardware/*.cpp stats/*.cpp)
queuegrid_library(sim SOURCES ${policies} ${others}
  USES model
  LIBRARIES Boost::headers Eigen3::Eigen PkgConfig::SimGrid pugixml::pugixml spdlog::spdlog)
set_source_files_properties(random.cpp direct/engine.cpp ${policies}
  PROPERTIES COMPILE_OPTIONS $<$<CONFIG:Release>:-O3>)
queuegrid_fuzzed(actors/platform_checks.cpp actors/platform_file.cpp)
queuegrid_tests(sim Boost::headers Eigen3::Eigen)
