# Compiles several sources as one translation unit, so that Eigen, Catch2 and the solver are parsed
# and instantiated once. Their includes come first, and then each file in a namespace of its own,
# where its names cannot clash with another's.
#
#   hyperbem_group(RESULT NAME SOURCE...)
#
# sets RESULT to the sources to compile: NAME.cpp, and any that cannot be nested because they add
# to a library's namespace.
function(hyperbem_group result name)
  set(group ${CMAKE_CURRENT_BINARY_DIR}/groups/${name}.cpp)
  set(sources ${group})
  set(includes "")
  set(bodies "")
  foreach(source IN LISTS ARGN)
    # The includes are read now, so an edit must configure again.
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${source})
    file(STRINGS ${source} reopened REGEX "^(namespace (hyperbem|std|Eigen|Catch)[ :]|extern \"C\")")
    if(reopened)
      list(APPEND sources ${source})
      continue()
    endif()

    cmake_path(GET source PARENT_PATH folder)
    file(STRINGS ${source} lines REGEX "^#(include|if|elif|else|endif)")
    foreach(line IN LISTS lines)
      string(REGEX REPLACE "^#include \"(.+)\".*" "${folder}/\\1" neighbour "${line}")
      if(EXISTS "${neighbour}")
        set(line "#include \"${neighbour}\"")
      endif()
      string(APPEND includes "${line}\n")
    endforeach()

    file(RELATIVE_PATH path ${PROJECT_SOURCE_DIR} ${source})
    string(MAKE_C_IDENTIFIER ${path} space)
    string(APPEND bodies "namespace ${space} {\n#include \"${source}\"  // NOLINT\n}\n")
  endforeach()
  file(CONFIGURE OUTPUT ${group} CONTENT "@includes@\n@bodies@" @ONLY)
  set(${result} ${sources} PARENT_SCOPE)
endfunction()
