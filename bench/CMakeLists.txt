find_library(NS3_CORE_LIBRARY ns3-core REQUIRED)

queuegrid_library(bench SOURCES coverage_study.cpp harness.cpp USES validation)

add_executable(bench_speed speed.cpp baseline_heap.cpp baseline_ns3.cpp baseline_simgrid.cpp)
target_link_libraries(bench_speed PRIVATE queuegrid_bench Boost::headers PkgConfig::SimGrid ${NS3_CORE_LIBRARY})

foreach(study coverage accuracy)
  add_executable(bench_${study} ${study}.cpp)
  target_link_libraries(bench_${study} PRIVATE queuegrid_bench)
endforeach()
