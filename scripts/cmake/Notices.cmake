# The licence notices of other people's code in our binaries, as Debian's packages hold them.

# Copies the notice of the package that holds a file, and the licence texts that it refers to.
function(quboc_copy_notice file folder)
  file(REAL_PATH ${file} real)
  # A package may know /usr/lib as /lib.
  string(REGEX REPLACE "^/usr" "" unmerged ${real})
  execute_process(COMMAND dpkg-query --search ${real} ${unmerged} OUTPUT_VARIABLE owner ERROR_QUIET)
  string(REGEX MATCH "^[^:, ]+" package "${owner}")
  if(NOT package OR NOT EXISTS /usr/share/doc/${package}/copyright)
    message(WARNING "No licence notice was found for ${file}. Add it before you pass this build on.")
    return()
  endif()
  file(REAL_PATH /usr/share/doc/${package}/copyright notice)
  file(INSTALL ${notice} DESTINATION ${folder} RENAME ${package})
  file(READ ${notice} text)
  string(REGEX MATCHALL "/usr/share/common-licenses/[-A-Za-z0-9.]*[A-Za-z0-9]" licences "${text}")
  foreach(licence IN LISTS licences)
    if(EXISTS ${licence})
      get_filename_component(name ${licence} NAME)
      file(REAL_PATH ${licence} licence)
      file(INSTALL ${licence} DESTINATION ${folder}/common-licenses RENAME ${name})
    endif()
  endforeach()
endfunction()

# For the headers and the static libraries that are compiled in.
function(quboc_install_notices folder)
  find_file(FMT_HEADER fmt/format.h)
  foreach(file ${CLI11_INCLUDE_DIR}/CLI/CLI.hpp ${RAPIDJSON_INCLUDE_DIR}/rapidjson/reader.h
               ${BOOST_INCLUDE_DIR}/boost/version.hpp ${FMT_HEADER} ${LLVM_SUPPORT_LIBRARY} ${ANTLR_STATIC_LIBRARY})
    install(CODE "include(${CMAKE_CURRENT_FUNCTION_LIST_FILE})
                  cmake_path(ABSOLUTE_PATH CMAKE_INSTALL_PREFIX OUTPUT_VARIABLE folder)
                  cmake_path(APPEND folder \"${folder}\")
                  quboc_copy_notice(\"${file}\" \"\${folder}\")")
  endforeach()
endfunction()
