#include "array.hpp"
#include "fault.hpp"

#include <sys/mman.h>

namespace ordlog {

ORDLOG_API void* reallocate(void* start, std::size_t bytes) {
  void* moved = std::realloc(start, bytes == 0 ? 1 : bytes);
  if (moved == nullptr) fail(Cause::Memory, {"the system has no memory left"});
  return moved;
}

ORDLOG_API void expect_filled([[maybe_unused]] const void* start, [[maybe_unused]] std::size_t bytes) {
#ifdef MADV_HUGEPAGE
  // Advice on whole pages keeps the mapping in one piece, so that realloc can still move it without copying.
  const auto address = reinterpret_cast<std::uintptr_t>(start);
  if (bytes >= 4 << 20) madvise(reinterpret_cast<void*>(address / 4096 * 4096), bytes + address % 4096, MADV_HUGEPAGE);
#endif
}

ORDLOG_API void discard(void* start, std::size_t bytes) {
  constexpr std::uintptr_t PAGE = 1 << 16;
  const auto address = reinterpret_cast<std::uintptr_t>(start);
  const std::uintptr_t first = (address + PAGE - 1) / PAGE * PAGE, end = (address + bytes) / PAGE * PAGE;
  if (first < end) madvise(reinterpret_cast<void*>(first), end - first, MADV_DONTNEED);
}

ORDLOG_API ORDLOG_NOINLINE void RawArray::release() noexcept {
  std::free(start_);
  start_ = nullptr;
  size_ = capacity_ = 0;
}

ORDLOG_API ORDLOG_NOINLINE void RawArray::swap(RawArray& other) noexcept {
  std::swap(start_, other.start_);
  std::swap(size_, other.size_);
  std::swap(capacity_, other.capacity_);
}

ORDLOG_API ORDLOG_NOINLINE void RawArray::set_capacity(std::size_t capacity, std::size_t unit) {
  start_ = reallocate(start_, capacity * unit);
  capacity_ = capacity;
  expect_filled(start_, capacity * unit);
}

ORDLOG_API ORDLOG_NOINLINE void RawArray::make_room(std::size_t more, std::size_t unit) {
  const std::size_t doubled = capacity_ < 4 ? 8 : capacity_ * 2;
  set_capacity(size_ + more > doubled ? size_ + more : doubled, unit);
}

ORDLOG_API ORDLOG_NOINLINE void Buffer::add(std::initializer_list<std::string_view> words) {
  for (const std::string_view word : words) append(word);
}

ORDLOG_API ORDLOG_NOINLINE std::string_view take_until(char separator, std::string_view& text) {
  const std::size_t end = text.find(separator);
  const std::string_view taken(text.data(), end == text.npos ? text.size() : end);
  text.remove_prefix(end == text.npos ? text.size() : end + 1);
  return taken;
}

}  // namespace ordlog
