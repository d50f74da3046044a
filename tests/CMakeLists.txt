include(${PROJECT_SOURCE_DIR}/cmake/group.cmake)

find_package(Catch2 CONFIG)
if(NOT Catch2_FOUND)
  message(FATAL_ERROR "The tests need Catch2, 2 or 3. Install it, or set -DHYPERBEM_BUILD_TESTS=OFF.")
endif()

file(GLOB support_sources CONFIGURE_DEPENDS support/*.cpp)
add_library(hyperbem_test_support STATIC ${support_sources})
target_include_directories(hyperbem_test_support PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(hyperbem_test_support PUBLIC
  hyperbem::hyperbem hyperbem_program_options Catch2::Catch2)
if(NOT MSVC)
  string(REPLACE -O2 -O1 CMAKE_CXX_FLAGS_RELEASE "${CMAKE_CXX_FLAGS_RELEASE}") # quicker in all
  set_source_files_properties(support/main.cpp PROPERTIES COMPILE_OPTIONS -O0)
endif()

add_custom_target(library_tests)
if(HYPERBEM_SANITIZE)
  set(skipped "~[slow]")
endif()

# Makes the program test_FOLDER from FOLDER/*_test.cpp, and a test FOLDER/NAME for each file.
function(hyperbem_add_tests folder)
  file(GLOB files CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/tests/${folder}/*_test.cpp)
  if(NOT files)
    return()
  endif()
  hyperbem_group(sources ${folder} ${files})
  add_executable(test_${folder} ${sources})
  target_link_libraries(test_${folder} PRIVATE hyperbem_test_support)
  if(folder STREQUAL transmission)
    target_link_libraries(test_${folder} PRIVATE hyperbem_solver)
  endif()
  add_dependencies(library_tests test_${folder})
  foreach(file IN LISTS files)
    cmake_path(GET file STEM stem)
    string(REGEX REPLACE "_test$" "" name ${stem})
    add_test(NAME ${folder}/${name}
      COMMAND test_${folder} --filenames-as-tags "[#${stem}]${skipped}" --warn NoAssertions)
    # Threads that spin while they wait would starve a test that runs beside this one.
    set_tests_properties(${folder}/${name} PROPERTIES
      LABELS "library;${folder}" ENVIRONMENT OMP_WAIT_POLICY=passive
      FAIL_REGULAR_EXPRESSION "No tests ran")
  endforeach()
endfunction()

# The folders mirror the library's.
set(library ${PROJECT_SOURCE_DIR}/include/hyperbem)
file(GLOB folders CONFIGURE_DEPENDS RELATIVE ${library} ${library}/*)
foreach(folder IN LISTS folders)
  hyperbem_add_tests(${folder})
endforeach()

# The ellipse and the rectangle fail unless adaptive meshes beat uniform ones.
if(HYPERBEM_BUILD_EXAMPLES)
  foreach(name ellipse rectangle)
    add_test(NAME examples/${name} COMMAND example_${name})
    set_tests_properties(examples/${name} PROPERTIES ENVIRONMENT OMP_WAIT_POLICY=passive)
  endforeach()
endif()

add_subdirectory(benchmarks)
add_subdirectory(package)
include(${PROJECT_SOURCE_DIR}/cmake/lint.cmake)
if(HYPERBEM_BUILD_COMMAND)
  add_subdirectory(cli)
  add_subdirectory(fuzz)
endif()
