# Built only on request: the target `benchmarks`, or benchmark_NAME for NAME.cpp.
add_custom_target(benchmarks)
file(GLOB sources CONFIGURE_DEPENDS *.cpp)
foreach(source IN LISTS sources)
  cmake_path(GET source STEM name)
  hyperbem_add_program(benchmark_${name} EXCLUDE_FROM_ALL ${source})
  target_include_directories(benchmark_${name} PRIVATE ${PROJECT_SOURCE_DIR}/tests)
  add_dependencies(benchmarks benchmark_${name})
endforeach()
