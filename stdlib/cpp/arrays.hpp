// Small helpers for the arrays of relations.
#pragma once

#include "array.hpp"

namespace ordlog {

// Below this many rows, starting threads costs more than it saves.
inline constexpr std::size_t WORTH_THREADS = 1 << 15;

// Where part number `part` of `parts` starts among `count` items.
constexpr std::size_t portion(std::size_t count, std::size_t part, std::size_t parts) { return count * part / parts; }

template <class Number>
constexpr Number lesser(Number left, Number right) {
  return left < right ? left : right;
}

template <class Number>
constexpr Number greater(Number left, Number right) {
  return left < right ? right : left;
}

// A fixed number of objects that need constructors and destructors.
template <class T>
class Objects {
 public:
  Objects() = default;
  Objects(const Objects&) = delete;
  Objects& operator=(const Objects&) = delete;
  ~Objects() { reset(0); }

  // Replaces them with `count` new ones.
  ORDLOG_NOINLINE void reset(std::size_t count) {
    T* const made = count == 0 ? nullptr : new T[count];
    delete[] first_;
    first_ = made;
    count_ = count;
  }
  void swap(Objects& other) {
    std::swap(first_, other.first_);
    std::swap(count_, other.count_);
  }

  std::size_t size() const { return count_; }
  T* begin() const { return first_; }
  T* end() const { return first_ + count_; }
  T& operator[](std::size_t position) const { return first_[position]; }

 private:
  T* first_ = nullptr;
  std::size_t count_ = 0;
};

}  // namespace ordlog
