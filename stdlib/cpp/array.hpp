// Growing arrays of plain data. Unlike std::vector they grow without copying, and leave new room unwritten.
#pragma once

#include "system.hpp"

namespace ordlog {

// As realloc, but it throws a Fault when the system has no memory left.
void* reallocate(void* start, std::size_t bytes);

// Asks for huge pages under a large array that is about to be filled, which spares most page faults.
void expect_filled(const void* start, std::size_t bytes);

// Gives the pages inside an array back to the system. Any part of it may turn to zeros.
void discard(void* start, std::size_t bytes);

// What all arrays share, so that each type of element costs the compiler almost nothing.
class RawArray {
 public:
  RawArray() = default;
  RawArray(RawArray&& other) noexcept { swap(other); }
  RawArray& operator=(RawArray&& other) noexcept {
    swap(other);
    other.release();
    return *this;
  }
  ~RawArray() { std::free(start_); }

  std::size_t size() const { return size_; }
  std::size_t capacity() const { return capacity_; }
  bool empty() const { return size_ == 0; }
  void clear() { size_ = 0; }
  void truncate(std::size_t size) { size_ = size; }
  // Empties the array and frees its memory.
  void release() noexcept;
  void swap(RawArray& other) noexcept;

 protected:
  void set_capacity(std::size_t capacity, std::size_t unit);
  void make_room(std::size_t more, std::size_t unit);

  void* start_ = nullptr;
  std::size_t size_ = 0;
  std::size_t capacity_ = 0;
};

template <class T>
class Array : public RawArray {
 public:
  T* data() { return static_cast<T*>(start_); }
  const T* data() const { return static_cast<const T*>(start_); }
  T* begin() { return data(); }
  const T* begin() const { return data(); }
  T* end() { return data() + size_; }
  const T* end() const { return data() + size_; }
  T& operator[](std::size_t index) { return data()[index]; }
  const T& operator[](std::size_t index) const { return data()[index]; }
  T& back() { return data()[size_ - 1]; }
  const T& back() const { return data()[size_ - 1]; }

  void reserve(std::size_t capacity) {
    if (capacity > capacity_) set_capacity(capacity, sizeof(T));
  }
  void shrink_to_fit() { set_capacity(size_, sizeof(T)); }

  // Adds `count` unwritten elements, and returns the first.
  T* extend(std::size_t count) {
    if (ORDLOG_UNLIKELY(capacity_ - size_ < count)) make_room(count, sizeof(T));
    size_ += count;
    return end() - count;
  }
  // New elements are unwritten.
  void resize(std::size_t size) {
    reserve(size);
    size_ = size;
  }
  void assign(std::size_t size, T element) {
    resize(size);
    for (T& each : *this) each = element;
  }
  void push_back(T element) { *extend(1) = element; }
  void pop_back() { --size_; }
  // The elements must not lie in this array.
  void append(const T* first, std::size_t count) {
    if (count != 0) std::memcpy(static_cast<void*>(extend(count)), first, count * sizeof(T));
  }
};

// Bytes of text.
class Buffer : public Array<char> {
 public:
  using Array<char>::append;
  void append(std::string_view text) { append(text.data(), text.size()); }
  // For text that is rarely made: slower than `append`, but it costs the compiler less.
  void add(std::initializer_list<std::string_view> words);
  void repeat(char byte, std::size_t count) {
    if (count != 0) std::memset(extend(count), byte, count);
  }
  std::string_view view() const { return {data(), size()}; }
};

// Removes from `text` all up to and with the first `separator`, and returns what stood before it.
std::string_view take_until(char separator, std::string_view& text);

}  // namespace ordlog
