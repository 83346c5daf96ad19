queuegrid_sources(sources)
queuegrid_library(traces SOURCES ${sources}
  USES model
  LIBRARIES nlohmann_json::nlohmann_json)
queuegrid_fuzzed(${sources})
queuegrid_tests(traces)
