#include "words.hpp"

#include <cstdio>

namespace ordlog {

ORDLOG_API ORDLOG_COLD String::String(Words words) {
  std::size_t size = 0;
  for (const std::string_view word : words) size += word.size();
  char* next = new char[size + 1];
  text_ = {next, size};
  for (const std::string_view word : words) {
    if (!word.empty()) std::memcpy(next, word.data(), word.size());
    next += word.size();
  }
  *next = '\0';
}

ORDLOG_API ORDLOG_COLD String::String(const String& other) : String(Words{other.text_}) {}

ORDLOG_API ORDLOG_COLD String& String::operator=(String other) noexcept {
  const std::string_view old = text_;
  text_ = other.text_;
  other.text_ = old;
  return *this;
}

ORDLOG_API ORDLOG_COLD String::~String() { delete[] text_.data(); }

ORDLOG_API ORDLOG_COLD String join(Words words) { return String(words); }

ORDLOG_API ORDLOG_COLD String decimal(std::int64_t number) {
  char digits[24];
  std::snprintf(digits, sizeof digits, "%lld", static_cast<long long>(number));
  return join({digits});
}

ORDLOG_API ORDLOG_COLD void tell(Words words) {
  const String text(words);
  std::fwrite(text.c_str(), 1, std::string_view(text).size(), stderr);
}

}  // namespace ordlog
