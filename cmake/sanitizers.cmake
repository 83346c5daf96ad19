# With QUEUEGRID_SANITIZE, which needs clang: AddressSanitizer, UndefinedBehaviorSanitizer and the standard library's
# own checks. Any finding stops the program.
set(test_seconds 900)
if(QUEUEGRID_SANITIZE)
  set(test_seconds 7200)
  set(CMAKE_CXX_FLAGS_RELEASE "-O1 -gline-tables-only -fno-omit-frame-pointer")
  add_compile_definitions(_GLIBCXX_ASSERTIONS)
  set(sanitizers -fsanitize=address,undefined -fno-sanitize-recover=all)
  add_compile_options(${sanitizers})
  add_link_options(${sanitizers})
endif()

# queuegrid_fuzzed(SOURCES...): lets libFuzzer see the branches of these files. The others stay fast.
function(queuegrid_fuzzed)
  if(QUEUEGRID_SANITIZE)
    set_property(SOURCE ${ARGN} APPEND PROPERTY COMPILE_OPTIONS -fsanitize=fuzzer-no-link)
  endif()
endfunction()
