// Answers each case on standard input. A case and an answer each follow a line with their length.
#include "case.cpp"

int main() {
  Threads one(1), three(3);
  for (std::size_t length = 0, count = 0; std::scanf("%zu", &length) == 1 && std::getchar() == '\n'; ++count) {
    std::string text(length, '\0');
    if (std::fread(text.data(), 1, length, stdin) != length) return 1;
    const std::string answer =
        read_case(text, count % 2 == 0 ? reading::BLOCK_BYTES : count % 23 + 1, count % 8 == 1 ? three : one).value();
    std::printf("%zu\n", answer.size());
    std::fwrite(answer.data(), 1, answer.size(), stdout);
  }
}
