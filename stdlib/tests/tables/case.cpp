// Reads a case as case.rs does.
#include "../../cpp/array.cpp"
#include "../../cpp/budget.cpp"
#include "../../cpp/directory.cpp"
#include "../../cpp/distinct.cpp"
#include "../../cpp/fault.cpp"
#include "../../cpp/input.cpp"
#include "../../cpp/interner.cpp"
#include "../../cpp/number.cpp"
#include "../../cpp/number_pool.cpp"
#include "../../cpp/pool.cpp"
#include "../../cpp/threads.cpp"
#include "../../cpp/words.cpp"

#include <cstdio>
#include <optional>
#include <string>
#include <vector>

using namespace ordlog;
using reading::TextFormat;
// Nothing if the declaration is invalid.
using Answer = std::optional<std::string>;

// A plan's lists cannot be built while a program runs, so each length has its own.
template <class Use>
Answer with_list(const std::vector<plan::Column>& all, const Use& use) {
  switch (all.size()) {
    case 0: return use({});
    case 1: return use({all[0]});
    case 2: return use({all[0], all[1]});
    case 3: return use({all[0], all[1], all[2]});
    case 4: return use({all[0], all[1], all[2], all[3]});
    default: return {};
  }
}

int descriptor_with(std::string_view content) {
  static const int descriptor = fileno(std::tmpfile());
  if (ftruncate(descriptor, 0) != 0 || pwrite(descriptor, content.data(), content.size(), 0) < 0) std::abort();
  lseek(descriptor, 0, SEEK_SET);
  return descriptor;
}

Answer read_case(std::string_view text, std::size_t block_bytes, Threads& threads) {
  const std::string_view declaration = text.substr(0, text.find('\n'));
  if (declaration.empty() || text[0] == '|' || declaration.size() == text.size() || !reading::is_utf8(declaration))
    return {};
  const std::string_view first = declaration.substr(0, declaration.find('|')),
                         file = text.substr(declaration.size() + 1);
  std::vector<plan::Column> columns;
  for (std::string_view rest = declaration.substr(first.size()); !rest.empty();) {
    const std::string_view word = rest.substr(1, rest.find('|', 1) - 1);
    if (word.empty() || std::string_view("nos").find(word[0]) == word.npos) return {};
    const auto kind = word[0] == 'n'   ? plan::Type::Number
                      : word[0] == 'o' ? plan::Type::OptionalNumber
                                       : plan::Type::String;
    columns.push_back({word.substr(1), kind});
    if (columns.back().heading.empty() != columns[0].heading.empty()) return {};
    rest.remove_prefix(word.size() + 1);
  }
  const TextFormat format = text[0] == 'f'   ? TextFormat::Facts
                            : text[0] == 't' ? TextFormat::Tsv
                            : text[0] == 'c' ? TextFormat::Csv
                                             : TextFormat::Unknown;
  return with_list(columns, [&](plan::List<plan::Column> list) -> Answer {
    const plan::Input input{"p", 0, 0, "p", "", "", list, first.back() == '#', false, {}};
    const Pool pool;
    try {
      const Rows rows =
          reading::read_table(pool, input, {descriptor_with(file), "t", format, file.size(), block_bytes}, threads);
      std::string shown;
      for (std::size_t index = 0; index < rows.values.size(); ++index) {
        const Value value = rows.values[index];
        shown += value.is_string() ? join({"<", pool.text(value), ">"}) : pool.printed(value);
        shown += (index + 1) % rows.width == 0 ? ';' : ',';
      }
      return shown;
    } catch (const Fault& fault) {
      return fault.what();
    }
  });
}
