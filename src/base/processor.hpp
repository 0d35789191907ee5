// Vector instructions, chosen at run time. A kernel is plain C++ whose loops the compiler turns
// into vector code. It is inlined into one caller for each instruction set, so all give the same
// result.
#pragma once

#define HCCC_VECTOR_LAMBDA __attribute__((always_inline))
#define HCCC_VECTOR_KERNEL __attribute__((always_inline)) inline

namespace hccc {

#ifdef __x86_64__
template <class Kernel>
__attribute__((target("avx512f,avx512dq,avx512bw,avx512vl"))) void with_avx512(Kernel kernel) {
  kernel();
}

template <class Kernel>
__attribute__((target("avx2"))) void with_avx2(Kernel kernel) {
  kernel();
}
#endif

// `kernel` is marked HCCC_VECTOR_LAMBDA, and the functions that it calls HCCC_VECTOR_KERNEL.
template <class Kernel>
void with_widest_vectors(Kernel kernel) {
#ifdef __x86_64__
  if (__builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512bw") &&
      __builtin_cpu_supports("avx512vl")) {
    return with_avx512(kernel);
  }
  if (__builtin_cpu_supports("avx2")) return with_avx2(kernel);
#endif
  kernel();
}

}  // namespace hccc
