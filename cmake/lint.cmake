# Prepares the input of clang-tidy, which .ci/lint runs. It spends most of its time in Eigen, Boost
# and Catch2, once for each translation unit, so it gets the sources in two groups.
if(NOT CMAKE_EXPORT_COMPILE_COMMANDS)
  return()
endif()

set(root ${PROJECT_SOURCE_DIR})
file(GLOB tests ${root}/tests/*/*_test.cpp)
list(FILTER tests EXCLUDE REGEX "/tests/cli/[^/]*$")
file(GLOB_RECURSE programs ${root}/tests/benchmarks/*.cpp ${root}/tests/package/*.cpp)
file(GLOB examples ${root}/examples/*.cpp)
hyperbem_group(test_group lint_tests ${tests})
hyperbem_group(program_group lint_programs ${programs} ${examples})

add_library(hyperbem_lint OBJECT EXCLUDE_FROM_ALL ${test_group} ${program_group})
target_link_libraries(hyperbem_lint PRIVATE hyperbem_test_support)
# Inside a namespace, main is an ordinary function, which must return a value.
set_source_files_properties(${program_group} PROPERTIES COMPILE_OPTIONS -Wno-return-type)
