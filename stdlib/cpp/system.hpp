// The macros, and the system headers that declarations need.
#pragma once

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <cstring>
#include <exception>
#include <initializer_list>
#include <new>
#include <string_view>
#include <type_traits>
#include <utility>

// Marks each definition outside the headers. A library header defines it as `inline`.
#ifndef ORDLOG_API
#define ORDLOG_API
#endif

#define ORDLOG_INLINE inline __attribute__((always_inline))
#define ORDLOG_NOINLINE __attribute__((noinline))
#define ORDLOG_LIKELY(condition) __builtin_expect(!!(condition), 1)
#define ORDLOG_UNLIKELY(condition) __builtin_expect(!!(condition), 0)

// Cold code runs rarely, and so should cost the compiler little. A very deep nest of loops costs g++ half a minute
// unless it is left unoptimised.
#ifdef __clang__
#define ORDLOG_COLD __attribute__((cold, noinline))
#define ORDLOG_DEEP
#else
#define ORDLOG_COLD __attribute__((cold, noinline, optimize("Og")))
#define ORDLOG_DEEP __attribute__((optimize("O0")))
#endif
