// Gives each fraction and large integer a position.
//
// A number that is larger in size than all before it is new, so running totals and timestamps are just appended.
// They form a sorted run, in which a thread finds one near the last that it found. All others are hashed.
#pragma once

#include "interner.hpp"
#include "number.hpp"

namespace ordlog {

class NumberPool {
 public:
  explicit NumberPool(std::size_t limit);

  std::size_t count() const { return interner_.count(); }
  std::uint32_t intern(Number number, const Budget& budget) const;

  Number get(std::size_t position) const {
    const std::string_view bytes = interner_.get(position);
    Number number{bytes.size() == INTEGER_BYTES, {0}};
    std::memcpy(&number.integer, bytes.data(), 8);
    return number;
  }

 private:
  // A double is its eight bytes. An integer has a ninth.
  static constexpr std::size_t INTEGER_BYTES = 9;
  static constexpr std::size_t FINGERS = 16;

  // Where a thread last looked in the run, and how often it had to go far from there. Threads may share one.
  struct alignas(64) Finger {
    std::atomic<std::uint32_t> position{0}, far_searches{0};
  };

  std::uint32_t search(std::uint64_t height, std::uint32_t begin, std::uint32_t end, const Budget& budget) const;
  void end_run(const Budget& budget) const;

  Interner interner_;
  // No number is higher than `highest_`. The run is its first position, above the one after its last.
  alignas(64) mutable std::atomic<std::uint64_t> highest_{0}, run_{0};
  // Held to change those two.
  mutable bool locked_ = false;
  mutable std::size_t ended_runs_ = 0;
  mutable Finger fingers_[FINGERS];
};

}  // namespace ordlog
