// The text of messages and paths. Every unit of the runtime needs it, and <string> is slow to compile.
#pragma once

#include "system.hpp"

namespace ordlog {

// Texts to be joined. A list costs the compiler far less than a chain of `+` on strings.
using Words = std::initializer_list<std::string_view>;

// Owns its bytes, and a null byte after them.
class String {
 public:
  explicit String(Words words = {});
  String(const String& other);
  String& operator=(String other) noexcept;
  ~String();

  ORDLOG_INLINE operator std::string_view() const { return text_; }
  ORDLOG_INLINE const char* c_str() const { return text_.data(); }

 private:
  std::string_view text_;
};

String join(Words words);
String decimal(std::int64_t number);

// Writes to standard error.
void tell(Words words);

}  // namespace ordlog
