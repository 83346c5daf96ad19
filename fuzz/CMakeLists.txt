# Every build compiles the fuzzer's code, so that it stays in step. Only one with sanitizers can link it.
add_library(fuzz_readers OBJECT readers.cpp)
target_link_libraries(fuzz_readers PRIVATE queuegrid_validation nlohmann_json::nlohmann_json)
if(QUEUEGRID_SANITIZE)
  add_executable(fuzz $<TARGET_OBJECTS:fuzz_readers>)
  target_link_libraries(fuzz PRIVATE queuegrid_validation)
  target_link_options(fuzz PRIVATE -fsanitize=fuzzer)
endif()
