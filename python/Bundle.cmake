# Puts each library that manylinux does not promise into the wheel. Debian has no static ones that fit a module.
#
# A process loads one library of each name, so a bundled one must have a name of its own (PEP 600). Otherwise
# whichever comes first, ours or the system's, serves every other module too.

include(${CMAKE_CURRENT_LIST_DIR}/../scripts/cmake/Notices.cmake)

function(quboc_bundle folder notice_folder module program)
  file(GET_RUNTIME_DEPENDENCIES MODULES ${module} EXECUTABLES ${program} RESOLVED_DEPENDENCIES_VAR libraries
       PRE_EXCLUDE_REGEXES "^ld-linux" "^lib(c|m|dl|rt|pthread|z|gcc_s|stdc\\+\\+)\\.so")
  set(binaries ${module} ${program})
  foreach(library IN LISTS libraries)
    get_filename_component(name ${library} NAME)
    file(SHA256 ${library} hash)
    string(SUBSTRING ${hash} 0 8 hash)
    string(REPLACE ".so" "-quboc-${hash}.so" unique ${name})
    file(REAL_PATH ${library} file)
    file(INSTALL ${file} DESTINATION ${folder} RENAME ${unique})
    execute_process(COMMAND ${patchelf} --set-soname ${unique} ${folder}/${unique} COMMAND_ERROR_IS_FATAL ANY)
    list(APPEND binaries ${folder}/${unique})
    list(APPEND renamings --replace-needed ${name} ${unique})
    quboc_copy_notice(${library} ${notice_folder})
  endforeach()
  if(libraries)
    execute_process(COMMAND ${patchelf} ${renamings} ${binaries} COMMAND_ERROR_IS_FATAL ANY)
  endif()
endfunction()
