file(GLOB test_sources CONFIGURE_DEPENDS unit/*.cpp)
add_executable(quboc_tests ${test_sources})
# The tests spend their time in the compiler, not in their own code, and build much sooner this way.
target_compile_options(quboc_tests PRIVATE ${quboc_warnings} -O1)
target_compile_definitions(quboc_tests PRIVATE DOCTEST_CONFIG_SUPER_FAST_ASSERTS)
target_include_directories(quboc_tests SYSTEM PRIVATE ${DOCTEST_INCLUDE_DIR})
target_link_libraries(quboc_tests PRIVATE quboc_driver)
add_test(NAME unit COMMAND quboc_tests)
