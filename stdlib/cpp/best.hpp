// The least or greatest value for each key.
//
// Improvements enter the delta best first, which makes shortest paths Dijkstra's algorithm. That order alone can
// take exponential time when values improve along a path, so a key enters once in each phase, and a later
// improvement waits for the next. There are no more phases than plain rounds would be.
#pragma once

#include "delta.hpp"
#include "pool.hpp"
#include "rows.hpp"

namespace ordlog {

class Best {
 public:
  Directory directory;
  bool least = true, recursive = false;

  // Returns how many of the rows were improvements.
  std::size_t absorb(const Pool& pool, const Value* rows, std::size_t count);
  // Makes the keys with the best pending value the delta. It is empty only if nothing is pending.
  void release(const Pool& pool, Delta& delta);
  void list(Rows& rows) const;

 private:
  // In place of a phase: the key is listed for the next one.
  static constexpr std::uint32_t WAITING = 0xFFFF'FFFF;
  struct Standing {
    Value value;
    // The phase in which the key last entered the delta.
    std::uint32_t phase;
  };
  struct Candidate {
    Value value;
    std::uint32_t key;
  };

  bool beats(const Pool& pool, Value value, Value other) const {
    const std::uint32_t flip = least ? 0 : 0xFFFF'FFFF;
    if (ORDLOG_LIKELY(value.both_small(other))) return (value.bits ^ flip) < (other.bits ^ flip);
    return pool.compare(least ? value : other, least ? other : value) < 0;
  }
  void release_key(std::uint32_t key, Delta& delta);
  void push(const Pool& pool, Candidate candidate);
  void rise(const Pool& pool, std::size_t hole, Candidate candidate);
  Candidate pop(const Pool& pool);
  void drop_beaten(const Pool& pool);

  Array<Standing> standings_;
  std::uint32_t phase_ = 1;
  // A binary heap, which may hold values that have since been beaten.
  Array<Candidate> pending_;
  std::size_t beaten_pops_ = 0;
  // Keys that reached `released_`, the value of the last delta, afterwards. They need no heap.
  Array<std::uint32_t> level_;
  Value released_ = ABSENT;
  Array<std::uint32_t> waiting_, numbers_;
};

}  // namespace ordlog
