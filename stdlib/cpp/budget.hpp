// Stops a run before it takes more memory than it may.
#pragma once

#include "system.hpp"

namespace ordlog {

// Whoever takes memory says so. After every few megabytes the budget asks the system what the
// process really holds, so estimates may be rough and nobody reports what is given back.
class Budget {
 public:
  // In bytes. With 0, or without this call, the limit is three quarters of the machine's memory.
  void set_limit(std::size_t bytes) const { limit_.store(bytes, std::memory_order_relaxed); }
  // Announces that about `bytes` more will be taken. Threads share a counter, so call it by the block, not by the row.
  void grow(std::size_t bytes) const;
  // Asks the system now whether `bytes` more would fit. It takes some microseconds.
  void check(std::size_t bytes) const;

 private:
  mutable std::atomic<std::size_t> limit_{0}, unchecked_{0};
};

}  // namespace ordlog
