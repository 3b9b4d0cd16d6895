find_package(Python 3.10 QUIET COMPONENTS Interpreter Development.Module)
if(NOT Python_FOUND)
  message(FATAL_ERROR "quboc needs Python's headers. On Debian or Ubuntu, install them with:\n"
                      "  sudo apt-get install python3-dev\n")
endif()
find_package(nanobind CONFIG REQUIRED)

nanobind_add_module(_core binding.cpp)
target_link_libraries(_core PRIVATE quboc_driver)
set_target_properties(_core PROPERTIES UNITY_BUILD OFF)
set_target_properties(nanobind-static PROPERTIES UNITY_BUILD OFF)

install(TARGETS _core LIBRARY DESTINATION quboc)
install(TARGETS quboc_cli RUNTIME DESTINATION ${SKBUILD_SCRIPTS_DIR})
