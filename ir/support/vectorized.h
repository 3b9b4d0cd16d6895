#pragma once

#include <cstddef>

/// Compiles a function once for each width of vector instructions. The loader picks the processor's.
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__)
#define QUBOC_VECTORIZED [[gnu::target_clones("avx512f", "avx2", "default")]]
#else
#define QUBOC_VECTORIZED
#endif
