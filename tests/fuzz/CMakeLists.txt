# Built only on request, and only by clang; docs/limits.md gives the commands.
if(NOT CMAKE_CXX_COMPILER_ID STREQUAL Clang)
  return()
endif()

set(fuzzing -fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all)
hyperbem_add_program(fuzz_readers EXCLUDE_FROM_ALL readers.cpp)
target_compile_options(fuzz_readers PRIVATE -O1 ${fuzzing})
target_compile_definitions(fuzz_readers PRIVATE _GLIBCXX_ASSERTIONS)
target_link_options(fuzz_readers PRIVATE ${fuzzing})
