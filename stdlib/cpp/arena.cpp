#include "arena.hpp"
#include "fault.hpp"

namespace ordlog {

struct __attribute__((may_alias)) Arena::Free {
  // No table starts with this, since no key is that large.
  static constexpr std::uint32_t MARK = 0xFFFF'FFFF;

  std::uint32_t mark, order;
  Free *next, *previous;
};

ORDLOG_API Arena::~Arena() {
  for (void* chunk : chunks_) std::free(chunk);
}

ORDLOG_API ORDLOG_NOINLINE Block* Arena::take(std::uint32_t order) {
  if (order > PAGE_ORDER) {
    void* table = reallocate(nullptr, sizeof(Block) << order);
    expect_filled(table, sizeof(Block) << order);
    ++large_tables_;
    return static_cast<Block*>(table);
  }
  std::uint32_t found = order;
  while (found <= PAGE_ORDER && !free_[found]) ++found;
  Block* const table = found > PAGE_ORDER ? new_page() : reinterpret_cast<Block*>(free_[found]);
  if (found <= PAGE_ORDER) unlink(free_[found], found);
  for (found = lesser(found, PAGE_ORDER); found-- > order;) link(table + (1 << found), found);
  return table;
}

ORDLOG_API ORDLOG_NOINLINE void Arena::give_back(Block* table, std::uint32_t order) {
  if (order > PAGE_ORDER) {
    --large_tables_;
    return std::free(table);
  }
  for (; order < PAGE_ORDER; ++order) {
    const bool is_second = reinterpret_cast<std::uintptr_t>(table) & sizeof(Block) << order;
    Free* const neighbour = reinterpret_cast<Free*>(is_second ? table - (1 << order) : table + (1 << order));
    if (neighbour->mark != Free::MARK || neighbour->order != order) break;
    unlink(neighbour, order);
    if (is_second) table -= 1 << order;
  }
  link(table, order);
}

ORDLOG_API Block* Arena::new_page() {
  constexpr std::size_t PAGE = sizeof(Block) << PAGE_ORDER, HUGE_PAGE = 2 << 20;
  if (untouched_ == end_) {
    const std::size_t bytes = chunks_.size() < 5 ? PAGE << chunks_.size() : 2 * HUGE_PAGE;
    chunks_.push_back(nullptr);
    if (posix_memalign(&chunks_.back(), bytes > HUGE_PAGE ? HUGE_PAGE : PAGE, bytes) != 0) {
      fail(Cause::Memory, {"the system has no memory left"});
    }
    expect_filled(chunks_.back(), bytes);
    untouched_ = static_cast<Block*>(chunks_.back());
    end_ = untouched_ + bytes / sizeof(Block);
  }
  return std::exchange(untouched_, untouched_ + (1 << PAGE_ORDER));
}

ORDLOG_API void Arena::link(Block* table, std::uint32_t order) {
  Free* const next = std::exchange(free_[order], reinterpret_cast<Free*>(table));
  *free_[order] = {Free::MARK, order, next, nullptr};
  if (next) next->previous = free_[order];
}

ORDLOG_API void Arena::unlink(Free* table, std::uint32_t order) {
  (table->previous ? table->previous->next : free_[order]) = table->next;
  if (table->next) table->next->previous = table->previous;
}

}  // namespace ordlog
