// Memory for the tables of sets, whose sizes are powers of two.
// Sets tend to outgrow a size all together, so freed neighbours join to serve the next size.
#pragma once

#include "blocks.hpp"

namespace ordlog {

class Arena {
 public:
  // A table of order n has 2^n blocks. The least has room for a Free; past a page they come from the system.
  static constexpr std::uint32_t LEAST_ORDER = 2, PAGE_ORDER = 12;

  Arena() = default;
  Arena(const Arena&) = delete;
  Arena& operator=(const Arena&) = delete;
  ~Arena();

  // The caller must write the table's first block before it gives any table back.
  Block* take(std::uint32_t order);
  void give_back(Block* table, std::uint32_t order);
  // These must be given back; all others go with the arena.
  bool has_large_tables() const { return large_tables_ > 0; }

 private:
  struct Free;

  Block* new_page();
  void link(Block* table, std::uint32_t order);
  void unlink(Free* table, std::uint32_t order);

  Free* free_[PAGE_ORDER + 1] = {};
  Array<void*> chunks_;
  // The part of the last chunk that was never handed out.
  Block *untouched_ = nullptr, *end_ = nullptr;
  std::size_t large_tables_ = 0;
};

}  // namespace ordlog
