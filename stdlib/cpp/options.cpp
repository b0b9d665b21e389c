#include "options.hpp"
#include "pool.hpp"
#include "table_encoding.cpp"

#include <strings.h>

namespace ordlog {

ORDLOG_API ORDLOG_COLD bool is_one_of(std::string_view word, Words choices) {
  for (const std::string_view choice : choices) {
    if (word == choice) return true;
  }
  return false;
}

ORDLOG_API ORDLOG_COLD Options Options::parse(int count, const char* const* arguments) {
  for (int index = 1; index < count; ++index) {
    if (!reading::is_utf8(arguments[index])) fail(Cause::Usage, {"the command line is not UTF-8"});
  }
  Options options;
  for (int index = 1; index < count; ++index) {
    const char* word = arguments[index];
    const bool is_long = std::strncmp(word, "--", 2) == 0;
    const std::string_view option(word, is_long ? std::strcspn(word, "=") : strnlen(word, 2));
    if (is_one_of(word, {"--profile", "--help", "-h"})) {
      (word[2] == 'p' ? options.profile : options.help) = true;
    } else if (!is_one_of(option, {"-F", "-D", "-j", "--input", "--set", "--max-memory"})) {
      fail(Cause::Usage, {"unknown option ", show_text(word), " (see --help)"});
    } else {
      const bool is_attached = word[option.size()] != '\0';
      if (!is_attached && ++index == count) fail(Cause::Usage, {option, " needs a value (see --help)"});
      options.take(option, is_attached ? word + option.size() + is_long : arguments[index]);
    }
  }
  return options;
}

// The bytes that `4096`, `200M`, `1.5g` or `4GiB` stand for, or 0.
ORDLOG_API ORDLOG_COLD std::size_t parse_size(std::string_view text) {
  const auto strip = [&text](char capital) {
    const bool found = !text.empty() && (text.back() & ~32) == capital;
    text.remove_suffix(found);
    return found;
  };
  if (strip('B')) strip('I');
  int power = 4;
  while (power > 0 && !strip(" KMGT"[power])) --power;
  Number number{};
  const double bytes = Number::parse(text, number) ? __builtin_ldexp(number.to_double(), 10 * power) : 0;
  return bytes >= 1 && bytes < 1e18 ? static_cast<std::size_t>(bytes) : 0;
}

ORDLOG_API ORDLOG_COLD void Options::take(std::string_view option, std::string_view value) {
  constexpr std::int64_t MOST_THREADS = 1024;
  const char* needed = nullptr;
  Pair pair{{}, value};
  pair.name = take_until('=', pair.text);
  if (is_one_of(option, {"-F", "-D"})) {
    (option[1] == 'F' ? input_folder : output_folder) = value;
  } else if (is_one_of(option, {"-j"})) {
    Number count{};
    if (!Number::parse(value, count) || !count.is_integer || count.integer < 1)
      needed = "a number of threads from 1 up";
    threads = static_cast<std::size_t>(count.integer < MOST_THREADS ? count.integer : MOST_THREADS);
  } else if (is_one_of(option, {"--set"})) {
    if (pair.name.size() == value.size()) needed = "NAME=VALUE";
    settings.push_back(pair);
  } else if (is_one_of(option, {"--max-memory"})) {
    max_memory = parse_size(value);
    if (max_memory == 0) needed = "a size such as 200M or 4G";
  } else if (pair.text.empty()) {
    needed = "NAME=FILE";
  } else {
    if (input(pair.name) != nullptr) fail(Cause::Usage, {"--input names two files for ", show_text(pair.name)});
    for (const Pair& earlier : inputs) {
      if (is_one_of("-", {pair.text}) && is_one_of("-", {earlier.text})) {
        fail(Cause::Usage, {"only one input can come from standard input"});
      }
    }
    inputs.push_back(pair);
  }
  if (needed != nullptr) fail(Cause::Usage, {option, " needs ", needed, ", not ", show_text(value)});
}

ORDLOG_API ORDLOG_COLD const std::string_view* last_named(const Array<Options::Pair>& pairs, std::string_view name) {
  const std::string_view* found = nullptr;
  for (const Options::Pair& pair : pairs) found = pair.name == name ? &pair.text : found;
  return found;
}

ORDLOG_API const std::string_view* Options::input(std::string_view name) const { return last_named(inputs, name); }
ORDLOG_API const std::string_view* Options::setting(std::string_view name) const { return last_named(settings, name); }

ORDLOG_API ORDLOG_COLD void check_names(const Array<Options::Pair>& given, const Array<Options::Pair>& known,
                                        const char* kind) {
  for (const Options::Pair& pair : given) {
    if (!pair.name.empty() && last_named(known, pair.name) != nullptr) continue;
    Buffer list;
    for (const Options::Pair& each : known) {
      if (!each.name.empty() && last_named(known, each.name) == &each.text)
        list.add({list.empty() ? "" : ", ", each.name});
    }
    fail(Cause::Usage,
         {"the program has no ", kind, " ", show_text(pair.name), "; it has ", list.empty() ? "none" : list.view()});
  }
}

ORDLOG_API ORDLOG_COLD void Options::check(const plan::Plan& plan) const {
  Array<Pair> known;
  for (const plan::Input& each : plan.inputs) known.push_back({each.name, {}});
  check_names(inputs, known, "input");
  known.clear();
  for (const plan::Facts& each : plan.facts) known.push_back({each.parameter, {}});
  check_names(settings, known, "parameter");
}

ORDLOG_API ORDLOG_COLD String help_text(std::string_view program, plan::List<plan::Input> inputs,
                                        plan::List<plan::Facts> facts) {
  Buffer text;
  text.add({"Usage: ", program, R"( [OPTIONS]

Options:
  -F DIR             read input files from DIR (default: the current folder)
  -D DIR             write files under DIR (default: the current folder)
  -j THREADS         use this many threads (default: all cores)
  --input NAME=FILE  read an input from FILE; - is standard input
  --set NAME=VALUE   set a parameter
  --max-memory SIZE  stop past SIZE, such as 200M or 4G (default: most of the machine's memory)
  --profile          print time, rounds and facts for each rule to standard error
  -h, --help         print this help
)"});
  const char* title = "\nInputs:\n";
  for (const plan::Input& input : inputs) {
    text.add({std::exchange(title, ""), "  ", input.name, "("});
    const char* comma = "";
    for (const plan::Column& column : input.columns) {
      const char* const kinds[] = {"number", "number?", "string"};
      text.add({std::exchange(comma, ", "), column.heading, column.heading.empty() ? "" : ": ",
                kinds[static_cast<int>(column.kind)]});
    }
    text.add({") from ", input.path.empty() ? input.stem : input.path,
              input.path.empty() ? ".facts, .tsv or .csv\n" : "\n"});
  }
  title = "\nParameters:\n";
  for (const plan::Facts& each : facts) {
    if (each.parameter.empty()) continue;
    std::string_view data = each.data;
    text.add({std::exchange(title, ""), "  ", each.parameter, " = ", take_until('\n', data),
              each.data[0] == '\'' ? "'\n" : "\n"});
  }
  return join({text.view()});
}

}  // namespace ordlog
