// Where text goes: a large buffer in front of a file, a pipe or the caller's writer.
#pragma once

#include "array.hpp"
#include "callback.hpp"

namespace ordlog {

// Takes some bytes, or throws.
using WriteBytes = Callback<std::string_view>;

class Sink {
 public:
  // `name` is what a message calls the target. Unless it is empty, `writer` stands in for the descriptor.
  Sink(int descriptor, std::string_view name, WriteBytes writer = {})
      : descriptor_(descriptor), name_(name), writer_(writer) {}

  // Append to it, and call `spill` now and then.
  Buffer buffer;

  // Writes the buffer out if it is large.
  void spill() {
    if (ORDLOG_UNLIKELY(buffer.size() >= FULL)) flush();
  }
  // Writes the buffer out. Destroying a sink does not.
  void flush();

 private:
  static constexpr std::size_t FULL = 1 << 17;

  int descriptor_;
  std::string_view name_;
  WriteBytes writer_;
  [[maybe_unused]] bool is_widened_ = false;
};

// Throws the fault for an error number of the system.
[[noreturn]] void fail_to_write(std::string_view name, int error);

}  // namespace ordlog
