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

# Once the module exports nothing of LLVM, the linker drops the parts of it that call libtinfo.
target_link_options(_core PRIVATE -Wl,--exclude-libs,ALL)
get_target_property(llvm_libraries quboc_llvm INTERFACE_LINK_LIBRARIES)
list(FILTER llvm_libraries EXCLUDE REGEX "lib(tinfo|ncurses)")
set_target_properties(quboc_llvm PROPERTIES INTERFACE_LINK_LIBRARIES "${llvm_libraries}")

# The older kind of search path also serves the libraries that the bundled ones need in turn.
set_target_properties(_core quboc_cli PROPERTIES INSTALL_RPATH "$ORIGIN/../quboc.libs")
target_link_options(_core PRIVATE -Wl,--disable-new-dtags)

find_program(PATCHELF_PROGRAM patchelf REQUIRED NO_CACHE)
set(notice_folder ${SKBUILD_METADATA_DIR}/licenses/third-party)
include(${PROJECT_SOURCE_DIR}/scripts/cmake/Notices.cmake)
quboc_install_notices(${notice_folder})
file(GLOB nanobind_licence ${NB_DIR}/LICENSE ${NB_DIR}/../nanobind-*.dist-info/LICENSE
     ${NB_DIR}/../nanobind-*.dist-info/licenses/LICENSE)
list(GET nanobind_licence 0 nanobind_licence)
install(FILES ${nanobind_licence} DESTINATION ${notice_folder} RENAME nanobind)
# nanobind brings this hash map, whose notice is the first comment of its header.
file(READ ${NB_DIR}/ext/robin_map/include/tsl/robin_map.h robin_map)
string(REGEX REPLACE "\\*/.*" "*/\n" robin_map "${robin_map}")
file(WRITE ${CMAKE_CURRENT_BINARY_DIR}/tsl-robin-map "${robin_map}")
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/tsl-robin-map DESTINATION ${notice_folder})

install(CODE "
  include(${CMAKE_CURRENT_SOURCE_DIR}/Bundle.cmake)
  set(patchelf \"${PATCHELF_PROGRAM}\")
  quboc_bundle(\"\${CMAKE_INSTALL_PREFIX}/quboc.libs\" \"${notice_folder}\"
               \"\${CMAKE_INSTALL_PREFIX}/quboc/$<TARGET_FILE_NAME:_core>\"
               \"\${CMAKE_INSTALL_PREFIX}/_quboc_command/$<TARGET_FILE_NAME:quboc_cli>\")")
