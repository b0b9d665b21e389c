#include "budget.hpp"
#include "fault.hpp"

#include <cstdio>
#include <sys/resource.h>
#include <unistd.h>

namespace ordlog {

// The number that follows `label` in a file of the kernel, or 0.
ORDLOG_API ORDLOG_COLD std::size_t kernel_number(const char* path, const char* label) {
  std::FILE* file = std::fopen(path, "r");
  if (file == nullptr) return 0;
  char text[4096];
  text[std::fread(text, 1, sizeof text - 1, file)] = '\0';
  std::fclose(file);
  const char* found = std::strstr(text, label);
  return found == nullptr ? 0 : std::strtoull(found + std::strlen(label), nullptr, 10);
}

ORDLOG_API ORDLOG_COLD std::size_t resident_memory() {
#ifdef __APPLE__
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  return static_cast<std::size_t>(usage.ru_maxrss);
#else
  return kernel_number("/proc/self/status", "RssAnon:") << 10;
#endif
}

// The bytes of the machine, or of the container if that is less.
ORDLOG_API ORDLOG_COLD std::size_t machine_memory() {
  std::size_t bytes = static_cast<std::size_t>(sysconf(_SC_PHYS_PAGES) * sysconf(_SC_PAGESIZE));
  for (const char* path : {"/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"}) {
    const std::size_t limit = kernel_number(path, "");
    if (limit != 0 && limit < bytes) bytes = limit;
  }
  return bytes;
}

ORDLOG_API ORDLOG_NOINLINE void Budget::grow(std::size_t bytes) const {
  constexpr std::size_t STEP = 2 << 20;
  if (bytes >= STEP || unchecked_.fetch_add(bytes, std::memory_order_relaxed) + bytes >= STEP) check(bytes);
}

ORDLOG_API ORDLOG_COLD void Budget::check(std::size_t bytes) const {
  unchecked_ = 0;
  if (limit_ == 0) set_limit(machine_memory() / 4 * 3 >> 20 << 20);
  std::size_t size = limit_, unit = 0;
  if (bytes <= size && resident_memory() <= size - bytes) return;
  for (; size % 1024 == 0 && unit < 4; ++unit) size /= 1024;
  const char* const units[] = {" bytes", "K", "M", "G", "T"};
  fail(Cause::Memory, {"the run needs more than ", decimal(static_cast<std::int64_t>(size)), units[unit],
                       " of memory (see --max-memory)"});
}

}  // namespace ordlog
