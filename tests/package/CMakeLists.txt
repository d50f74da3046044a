# Tests of the library as a product: its headers, its optional parts, its package and its manual.
set(root ${PROJECT_SOURCE_DIR})

function(hyperbem_add_package_test name)
  add_test(NAME package/${name} COMMAND ${ARGN} COMMAND_EXPAND_LISTS)
  set_tests_properties(package/${name} PROPERTIES
    LABELS package ENVIRONMENT OMP_WAIT_POLICY=passive)
endfunction()

# Every header compiles alone, and no function is defined twice when all are linked.
include(header_chains.cmake)
hyperbem_header_chains(chains ${root}/include)
hyperbem_add_program(test_headers consumer/main.cpp ${chains})
target_precompile_headers(test_headers PRIVATE <Eigen/Core>)
target_compile_options(test_headers PRIVATE $<$<NOT:$<CXX_COMPILER_ID:MSVC>>:-O0>)
hyperbem_add_package_test(headers $<TARGET_FILE:test_headers>)

# The scalar, single-threaded, Eigen-only build agrees with the full one.
hyperbem_add_program(test_consistency consistency.cpp)
target_link_libraries(test_consistency PRIVATE hyperbem_solver)
add_executable(test_consistency_plain consistency.cpp)
target_include_directories(test_consistency_plain PRIVATE ${root}/include)
target_link_libraries(test_consistency_plain PRIVATE Eigen3::Eigen Boost::headers hyperbem_checks)
set(values ${CMAKE_CURRENT_BINARY_DIR}/plain_values.txt)
hyperbem_add_package_test(plain_build $<TARGET_FILE:test_consistency_plain> write ${values})
hyperbem_add_package_test(consistency $<TARGET_FILE:test_consistency> compare ${values})
set_tests_properties(package/plain_build PROPERTIES FIXTURES_SETUP plain_values)
set_tests_properties(package/consistency PROPERTIES FIXTURES_REQUIRED plain_values)

# Each C++ block of the manual is a whole program. The README's first is run, below.
include(code_blocks.cmake)
hyperbem_code_blocks(blocks ${root}/README.md)
list(POP_FRONT blocks readme_program)
file(GLOB pages CONFIGURE_DEPENDS ${root}/docs/*.md)
foreach(page IN LISTS pages)
  hyperbem_code_blocks(more ${page})
  list(APPEND blocks ${more})
endforeach()
if(NOT MSVC)
  set(folders $<TARGET_PROPERTY:test_consistency_plain,INCLUDE_DIRECTORIES>)
  set(folders "$<FILTER:${folders},EXCLUDE,^/usr/include/?$>")
  foreach(block IN LISTS blocks)
    cmake_path(GET block STEM name)
    hyperbem_add_package_test(docs_${name} ${CMAKE_CXX_COMPILER} -std=c++20 -fsyntax-only
      "-isystem$<JOIN:${folders},$<SEMICOLON>-isystem>" ${block})
  endforeach()
endif()

# Another project takes the library in each of the three ways.
set(ways add_subdirectory)
find_package(Git QUIET)
if(Git_FOUND)
  list(APPEND ways FetchContent)
endif()
if(HYPERBEM_INSTALL)
  list(APPEND ways find_package)
endif()
foreach(way IN LISTS ways)
  hyperbem_add_package_test(${way} ${CMAKE_COMMAND}
    -DWAY=${way} -DSOURCE=${root} -DBUILD=${PROJECT_BINARY_DIR} -DCONFIG=$<CONFIG>
    -DWORK=${CMAKE_CURRENT_BINARY_DIR}/${way} -DCOMPILER=${CMAKE_CXX_COMPILER}
    -DGENERATOR=${CMAKE_GENERATOR} -DGIT=${GIT_EXECUTABLE} -DREADME_PROGRAM=${readme_program}
    -DHAS_COMMAND=${HYPERBEM_BUILD_COMMAND} -P ${CMAKE_CURRENT_SOURCE_DIR}/consume.cmake)
endforeach()
