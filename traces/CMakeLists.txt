queuegrid_library(traces SOURCES channels.cpp fit.cpp job_list.cpp json_traces.cpp named_traces.cpp plain_traces.cpp
  trace_reader.cpp
  USES model
  LIBRARIES nlohmann_json::nlohmann_json)
queuegrid_tests(traces)
