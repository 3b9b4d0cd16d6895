find_package(Python 3.10 QUIET COMPONENTS Interpreter Development.Module ${SKBUILD_SABI_COMPONENT})
if(NOT Python_FOUND)
  message(FATAL_ERROR "quboc needs Python's headers. On Debian or Ubuntu, install them with:\n"
                      "  sudo apt-get install python3-dev\n")
endif()
find_package(nanobind CONFIG REQUIRED)

nanobind_add_module(_core STABLE_ABI binding.cpp)
target_link_libraries(_core PRIVATE quboc_driver)
set_target_properties(_core PROPERTIES UNITY_BUILD OFF)
foreach(runtime nanobind-static nanobind-static-abi3)
  if(TARGET ${runtime})
    set_target_properties(${runtime} PROPERTIES UNITY_BUILD OFF)
  endif()
endforeach()

install(TARGETS _core LIBRARY DESTINATION quboc)
install(TARGETS quboc_cli RUNTIME DESTINATION _quboc_command)

# The wheel carries each library that manylinux does not promise. Debian has no static ones that fit a module.
# The older kind of search path also serves the libraries that those need in turn.
set_target_properties(_core quboc_cli PROPERTIES INSTALL_RPATH "$ORIGIN/../quboc.libs")
target_link_options(_core PRIVATE -Wl,--disable-new-dtags)
install(CODE [[
  file(GET_RUNTIME_DEPENDENCIES MODULES $<TARGET_FILE:_core> EXECUTABLES $<TARGET_FILE:quboc_cli>
       RESOLVED_DEPENDENCIES_VAR libraries
       PRE_EXCLUDE_REGEXES "^ld-linux" "^lib(c|m|dl|rt|pthread|z|gcc_s|stdc\\+\\+)\\.so")
  foreach(library IN LISTS libraries)
    get_filename_component(name ${library} NAME)
    file(REAL_PATH ${library} library)
    file(INSTALL ${library} DESTINATION ${CMAKE_INSTALL_PREFIX}/quboc.libs RENAME ${name})
  endforeach()
]])
file(GLOB notices /usr/share/doc/libantlr4-runtime4*/copyright /usr/share/doc/libfmt[0-9]*/copyright
     /usr/share/doc/libtinfo6/copyright /usr/share/doc/libuuid1/copyright /usr/share/doc/llvm-[0-9]*-dev/copyright)
foreach(notice IN LISTS notices)
  string(REGEX REPLACE ".*/([^/]+)/copyright" "\\1.copyright" name ${notice})
  file(REAL_PATH ${notice} notice)
  install(FILES ${notice} DESTINATION quboc.libs RENAME ${name})
endforeach()
