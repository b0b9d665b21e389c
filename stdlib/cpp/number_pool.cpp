#include "arrays.hpp"
#include "lock.hpp"
#include "number_pool.hpp"

namespace ordlog {

// The bits of the number's size as a double, which are in the order of sizes.
ORDLOG_INLINE std::uint64_t height_of(Number number) {
  const double size = __builtin_fabs(number.to_double());
  std::uint64_t height;
  std::memcpy(&height, &size, 8);
  return height;
}

ORDLOG_API ORDLOG_COLD NumberPool::NumberPool(std::size_t limit) : interner_(limit, "fractions and large integers") {}

ORDLOG_API ORDLOG_NOINLINE std::uint32_t NumberPool::intern(Number number, const Budget& budget) const {
  // After so many runs, numbers do not rise steadily, and those of up to twice the size are hashed.
  constexpr std::size_t MOST_RUNS = 256;
  constexpr std::uint64_t TWICE = std::uint64_t{1} << 52;
  const std::size_t length = number.is_integer ? INTEGER_BYTES : 8;
  const std::uint64_t height = height_of(number);
  std::uint64_t words[2] = {};
  std::memcpy(words, &number.integer, 8);
  if (height > highest_.load(std::memory_order_acquire)) {
    const Lock lock(locked_);
    if (height > highest_.load(std::memory_order_relaxed)) {
      const std::uint64_t position = interner_.append_unlisted(words[0], length, budget);
      std::uint64_t run = run_.load(std::memory_order_relaxed), margin = 0;
      if (static_cast<std::uint32_t>(run) != position) {
        end_run(budget);
        run = position << 32 | position;
        margin = ++ended_runs_ % MOST_RUNS == 0 ? TWICE : 0;
      }
      run_.store(run + 1, std::memory_order_release);
      highest_.store(height + margin, std::memory_order_release);
      return static_cast<std::uint32_t>(position);
    }
  }
  const std::uint64_t run = run_.load(std::memory_order_acquire);
  const auto begin = static_cast<std::uint32_t>(run >> 32), end = static_cast<std::uint32_t>(run);
  if (begin != end && height >= height_of(get(begin))) {
    const std::uint32_t position = search(height, begin, end, budget);
    if (get(position).compare(number) == 0) return position;
  }
  return interner_.intern({reinterpret_cast<const char*>(words), length}, budget);
}

// The last position of the run whose number is no higher than `height`. The first one's is not.
ORDLOG_API ORDLOG_NOINLINE std::uint32_t NumberPool::search(std::uint64_t height, std::uint32_t begin,
                                                            std::uint32_t end, const Budget& budget) const {
  constexpr std::uint32_t FAR = 256;
  // Threads have their stacks far apart.
  const auto stack = static_cast<std::uint32_t>(reinterpret_cast<std::uintptr_t>(__builtin_frame_address(0)) >> 20);
  Finger& finger = fingers_[(stack * 0x9E37'79B1u >> 16) % FINGERS];
  std::uint32_t low = lesser(greater(finger.position.load(std::memory_order_relaxed), begin), end - 1);
  std::uint32_t high = low + 1, step = 1;
  for (; height_of(get(low)) > height; step *= 2) high = std::exchange(low, low - lesser(step, low - begin));
  for (; high < end && height_of(get(high)) <= height; step *= 2) low = std::exchange(high, lesser(high + step, end));
  while (high - low > 1) {
    const std::uint32_t middle = (low + high) / 2;
    (height_of(get(middle)) <= height ? low : high) = middle;
  }
  finger.position.store(low, std::memory_order_relaxed);
  // Searches that jump about soon cost more than hashing the whole run.
  if (step > FAR && ++finger.far_searches > 64 + (end - begin) / 16) {
    finger.far_searches = 0;
    const Lock lock(locked_);
    end_run(budget);
  }
  return low;
}

// Hashes the run, and leaves an empty one. The caller holds the lock.
ORDLOG_API ORDLOG_NOINLINE void NumberPool::end_run(const Budget& budget) const {
  const std::uint64_t run = run_.load(std::memory_order_relaxed), end = static_cast<std::uint32_t>(run);
  for (auto position = static_cast<std::uint32_t>(run >> 32); position < end; ++position) {
    if (position + 16 < end) interner_.prefetch(interner_.get(position + 16));
    interner_.list(position, budget);
  }
  run_.store(end << 32 | end, std::memory_order_release);
}

}  // namespace ordlog
