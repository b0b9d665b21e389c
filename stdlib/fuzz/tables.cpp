// Gives each case to both table readers, in blocks of different sizes. They must survive it and agree.
#include "../tests/tables/case.cpp"

extern "C" void expect_in_rust(const char* text, std::size_t length, std::size_t block_bytes, const char* expected,
                               std::size_t expected_length);

extern "C" int LLVMFuzzerTestOneInput(const char* text, std::size_t length) {
  static Threads threads(1);
  const std::size_t tiny = length % 31 + 1, usual = reading::BLOCK_BYTES;
  // Odd cases are cut small for one reader, and even ones for the other.
  const Answer answer = read_case({text, length}, length % 2 == 0 ? tiny : usual, threads);
  if (answer) expect_in_rust(text, length, length % 2 == 0 ? usual : tiny, answer->data(), answer->size());
  return 0;
}
