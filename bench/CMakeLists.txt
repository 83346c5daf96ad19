find_library(NS3_CORE_LIBRARY ns3-core REQUIRED)

queuegrid_library(bench SOURCES coverage_study.cpp harness.cpp USES validation)

add_executable(bench_speed speed.cpp baseline_heap.cpp baseline_ns3.cpp baseline_simgrid.cpp)
target_link_libraries(bench_speed PRIVATE queuegrid_bench Boost::headers PkgConfig::SimGrid ${NS3_CORE_LIBRARY})
target_compile_definitions(bench_speed PRIVATE QUEUEGRID_PROGRAM="${PROJECT_BINARY_DIR}/queuegrid")
add_dependencies(bench_speed queuegrid)

add_executable(bench_campaigns campaigns.cpp)
target_link_libraries(bench_campaigns PRIVATE queuegrid_bench)
target_compile_definitions(bench_campaigns PRIVATE QUEUEGRID_PROGRAM="${PROJECT_BINARY_DIR}/queuegrid")
add_dependencies(bench_campaigns queuegrid)

add_executable(bench_coverage coverage.cpp)
target_link_libraries(bench_coverage PRIVATE queuegrid_bench)

add_executable(bench_accuracy accuracy.cpp accuracy_grids.cpp)
target_link_libraries(bench_accuracy PRIVATE queuegrid_bench)

queuegrid_tests(bench)
