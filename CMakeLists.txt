cmake_minimum_required(VERSION 3.22)
project(quboc VERSION 0.1.0 LANGUAGES CXX DESCRIPTION "A compiler from constrained models to QUBO, Ising and QAOA")

option(QUBOC_TESTS "Build the unit tests" ON)
option(QUBOC_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)
option(QUBOC_FUZZ "Build the fuzzer, which needs Clang and QUBOC_SANITIZE" OFF)
option(QUBOC_WERROR "Treat compiler warnings as errors" OFF)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
# Most of a file's time goes into its headers, so compiling several together halves a full build.
set(CMAKE_UNITY_BUILD ON CACHE BOOL "Compile several files at a time")
set(CMAKE_UNITY_BUILD_BATCH_SIZE 16 CACHE STRING "How many")
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${CMAKE_BINARY_DIR})

find_program(CCACHE_PROGRAM ccache)
if(CCACHE_PROGRAM AND NOT CMAKE_CXX_COMPILER_LAUNCHER)
  set(CMAKE_CXX_COMPILER_LAUNCHER ${CCACHE_PROGRAM})
endif()

include(scripts/cmake/Dependencies.cmake)

# Without contraction, searches that use doubles take the same steps on every processor.
add_compile_options(-ffp-contract=off -fno-math-errno -fno-trapping-math -fopenmp-simd -ffunction-sections)
add_link_options(-Wl,--gc-sections -Wl,--as-needed)
set(quboc_warnings -Wall -Wextra -Wno-missing-field-initializers $<$<BOOL:${QUBOC_WERROR}>:-Werror>
                   $<$<CXX_COMPILER_ID:GNU>:-Wno-restrict -Wno-maybe-uninitialized -Wno-free-nonheap-object>)
if(QUBOC_SANITIZE)
  add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all -D_GLIBCXX_ASSERTIONS)
  add_link_options(-fsanitize=address,undefined)
endif()

if(QUBOC_FUZZ)
  add_compile_options(-fsanitize=fuzzer-no-link)
endif()

# Each folder is a library, and lists the folders that it may include. tests/cli/test_layers.py holds it to that.
function(quboc_folder folder)
  if(folder MATCHES /)
    file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  else()
    file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  endif()
  string(REPLACE / _ name quboc_${folder})
  string(REPLACE / _ used "${ARGN}")
  list(TRANSFORM used PREPEND quboc_)
  if(folder STREQUAL driver/cli)
    set(name quboc_cli)
    add_executable(${name} ${sources})
  else()
    add_library(${name} STATIC ${sources})
  endif()
  target_compile_options(${name} PRIVATE ${quboc_warnings})
  target_link_libraries(${name} PUBLIC ${used})
endfunction()

add_subdirectory(grammar)

quboc_folder(ir/support)
quboc_folder(ir/algebra ir/support)
quboc_folder(ir ir/algebra)
quboc_folder(ir/analysis ir)
quboc_folder(ir/check ir)
quboc_folder(ir/text ir)

quboc_folder(frontend/data ir/support)
quboc_folder(frontend/syntax frontend/data grammar)
quboc_folder(frontend/sema frontend/syntax ir/algebra)
quboc_folder(frontend/eval frontend/sema ir/analysis)
quboc_folder(frontend/formats ir/analysis ir/text)
quboc_folder(frontend frontend/eval frontend/formats)

# A pass may try out the passes that follow it, so the earlier ones stand on the later ones.
quboc_folder(passes/search ir)
quboc_folder(passes/common ir/analysis)
quboc_folder(passes/qubo passes/common passes/search)
quboc_folder(passes/penalty passes/qubo ir/check ir/text)
quboc_folder(passes/model passes/penalty)
quboc_folder(passes passes/model)

quboc_folder(backends/qubo ir/text ir/analysis)
quboc_folder(backends/constrained backends/qubo)
quboc_folder(backends/device ir/support)
quboc_folder(backends/qaoa backends/qubo backends/device)
quboc_folder(backends backends/qaoa backends/constrained)

quboc_folder(driver/solve passes)
quboc_folder(driver/verify driver/solve)
quboc_folder(driver/explain driver/solve backends)
quboc_folder(driver driver/verify driver/explain frontend)
quboc_folder(driver/cli driver)

target_link_libraries(quboc_ir_support PUBLIC fmt::fmt quboc_llvm ZLIB::ZLIB Threads::Threads
                                       PRIVATE LibLZMA::LibLZMA BZip2::BZip2 ${MINIZIP_LIBRARY})
target_include_directories(quboc_ir_support PUBLIC ${PROJECT_SOURCE_DIR} ${PROJECT_SOURCE_DIR}/include)
target_include_directories(quboc_ir_support SYSTEM PUBLIC ${BOOST_INCLUDE_DIR} PRIVATE ${RAPIDJSON_INCLUDE_DIR})
target_link_libraries(quboc_frontend_data PRIVATE EXPAT::EXPAT)
target_compile_definitions(quboc_driver PRIVATE QUBOC_VERSION="${PROJECT_VERSION}")
target_include_directories(quboc_cli SYSTEM PRIVATE ${CLI11_INCLUDE_DIR})
set_target_properties(quboc_cli PROPERTIES OUTPUT_NAME quboc)

set_source_files_properties(frontend/syntax/parser.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
# These hold only short loops over columns, which -O2 leaves scalar.
set_source_files_properties(frontend/sema/estimate.cpp frontend/eval/columns.cpp
                            PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON COMPILE_OPTIONS $<$<CONFIG:Release>:-O3>)
# These take long to optimize, and gain little from it: their inner loops are in the other folders.
target_compile_options(quboc_cli PRIVATE $<$<CONFIG:Release>:-Og>)
foreach(name driver_explain driver_solve driver_verify grammar)
  target_compile_options(quboc_${name} PRIVATE $<$<CONFIG:Release>:-O1>)
endforeach()

if(SKBUILD)
  add_subdirectory(python)
elseif(NOT QUBOC_SANITIZE)
  include(scripts/cmake/Install.cmake)
endif()

if(QUBOC_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
