set(generated ${CMAKE_CURRENT_BINARY_DIR})
add_custom_command(
  OUTPUT ${generated}/QbmLexer.cpp ${generated}/QbmParser.cpp ${generated}/QbmLexer.h ${generated}/QbmParser.h
  COMMAND ${antlr_command} -Dlanguage=Cpp -package quboc -no-listener -no-visitor -Werror -o ${generated} Qbm.g4
  WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}
  DEPENDS Qbm.g4
  COMMENT "Generating the parser")

# Clang rejects one header of the 4.9 runtime, which no parser needs. This copy of the umbrella header leaves it out.
file(READ ${ANTLR_INCLUDE_DIR}/antlr4-runtime.h umbrella)
string(REPLACE "#include \"misc/InterpreterDataReader.h\"" "" umbrella "${umbrella}")
file(CONFIGURE OUTPUT ${generated}/antlr4-runtime.h CONTENT "${umbrella}" @ONLY)

# The static runtime starts sooner, but cannot go into a shared library.
add_library(quboc_grammar STATIC ${generated}/QbmLexer.cpp ${generated}/QbmParser.cpp)
target_include_directories(quboc_grammar SYSTEM PUBLIC ${generated} ${ANTLR_INCLUDE_DIR})
target_compile_options(quboc_grammar PRIVATE -w -fno-char8_t)
target_link_libraries(quboc_grammar INTERFACE
  $<IF:$<STREQUAL:$<TARGET_PROPERTY:TYPE>,EXECUTABLE>,${ANTLR_STATIC_LIBRARY},${ANTLR_SHARED_LIBRARY}>)
set_target_properties(quboc_grammar PROPERTIES UNITY_BUILD OFF)
