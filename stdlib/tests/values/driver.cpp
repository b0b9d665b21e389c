// Answers each line of standard input with the C++ runtime, as calls.rs does with the Rust one.
#include "../../cpp/arithmetic.cpp"
#include "../../cpp/array.cpp"
#include "../../cpp/budget.cpp"
#include "../../cpp/builtin.cpp"
#include "../../cpp/constants.cpp"
#include "../../cpp/fault.cpp"
#include "../../cpp/formats.cpp"
#include "../../cpp/interner.cpp"
#include "../../cpp/number.cpp"
#include "../../cpp/options.cpp"
#include "../../cpp/number_pool.cpp"
#include "../../cpp/pool.cpp"
#include "../../cpp/quoting.cpp"
#include "../../cpp/sink.cpp"
#include "../../cpp/strings.cpp"
#include "../../cpp/tabbed.cpp"
#include "../../cpp/terminal.cpp"
#include "../../cpp/total.cpp"
#include "../../cpp/words.cpp"

#include <string>
#include <vector>

using namespace ordlog;
using Values = Array<Value>;

Value total(const Pool& pool, std::string_view name, const Values& values) {
  using plan::Fold;
  Total total(name == "sum" ? Fold::Sum : name == "min" ? Fold::Min : name == "max" ? Fold::Max : Fold::Avg);
  for (const Value value : values) total.add(pool, value);
  return total.finish(pool, 0);
}

Value rows(const Pool& pool, std::string_view path, const Values& values) {
  Rows rows(2);
  rows.values.append(values.data(), values.size());
  const Words headings = {"one", "t,\"o"};
  Sink sink(-1, "text");
  if (path == "terminal") {
    write_aligned(pool, rows, 2, {"one"}, sink);
  } else if (path == "pipe") {
    write_tabbed(pool, rows, 2, sink);
  } else {
    write_rows(format_of_path(path), pool, rows, 2, path[0] == 'h' ? headings : Words{}, sink);
  }
  return pool.string(sink.buffer.view());
}

Value options(const Pool& pool, const Values& values) {
  std::vector<std::string> words{"program"};
  for (const Value value : values) words.emplace_back(pool.printed(value));
  std::vector<const char*> arguments;
  for (const std::string& word : words) arguments.push_back(word.c_str());
  const Options options = Options::parse(static_cast<int>(arguments.size()), arguments.data());
  const plan::List<plan::Input> inputs = {{"edge", 0, 0, "", "", "", {}, false, false, {}},
                                          {"node", 0, 0, "", "", "", {}, false, false, {}}};
  const plan::List<plan::Facts> facts = {{0, 1, "", ""}, {0, 1, "year", ""}};
  plan::Plan plan{};
  plan.inputs = inputs;
  plan.facts = facts;
  options.check(plan);
  const auto or_none = [](const std::string_view* text) { return text == nullptr ? "none" : *text; };
  return pool.string(join({options.input_folder, ",", options.output_folder, ",", std::to_string(options.threads), ",",
                           std::to_string(options.max_memory), ",", or_none(options.input("edge")), ",",
                           or_none(options.setting("year")), ",", decimal(options.profile), decimal(options.help)}));
}

Value between(const Pool& pool, const Values& values) {
  Buffer text;
  int count = 0;
  for (const std::int64_t next : builtin::between(pool, 0, values[0], values[1])) {
    if (++count > 3) break;
    text.add({decimal(next), " "});
  }
  return pool.string(text.view());
}

Value as_value(Value value) { return value; }
Value as_value(bool holds) { return small(holds); }

Value evaluate(const Pool& pool, std::string_view rest, const Values& values) {
  const std::string_view name = take_until(' ', rest);
  // clang-format off
#define CALL(function, ...) if (name == #function) return as_value(builtin::function(pool, __VA_ARGS__));
#define ONE(function) CALL(function, 0, values[0])
#define TWO(function) CALL(function, 0, values[0], values[1])
#define THREE(function) CALL(function, 0, values[0], values[1], values[2])
  ONE(negate) ONE(abs) ONE(floor) ONE(ceil) ONE(round) ONE(sqrt) ONE(length) ONE(trim) ONE(to_number) ONE(to_string)
  ONE(raw) ONE(html) ONE(json) ONE(csv) ONE(sql) ONE(shell) ONE(url) ONE(is_number) ONE(is_string)
  TWO(add) TWO(subtract) TWO(multiply) TWO(divide) TWO(floor_divide) TWO(modulo) TWO(pow) TWO(min) TWO(max)
  TWO(fixed) TWO(pad_left) TWO(pad_right) TWO(contains) TWO(starts_with) TWO(ends_with)
  THREE(substr) THREE(replace) THREE(is_between)
  CALL(less, values[0], values[1]) CALL(less_equal, values[0], values[1])
  CALL(concatenate, 0, {values[0], values[1], values[2]})
  if (name == "between") return between(pool, values);
  // clang-format on
  if (name == "total") return total(pool, rest, values);
  return name == "rows" ? rows(pool, rest, values) : options(pool, values);
}

int main() {
  const Pool pool;
  pool.budget().set_limit(std::size_t{1} << 30);
  Buffer calls;
  for (int byte; (byte = std::getchar()) != EOF;) calls.push_back(static_cast<char>(byte));
  Sink answers(1, "answers");
  for (std::string_view rest = calls.view(); !rest.empty(); answers.buffer.push_back('\n')) {
    std::string_view call = take_until('\n', rest);
    const std::string_view name = take_until('\t', call);
    Values values;
    while (!call.empty()) values.push_back(cell_value(pool, take_until('\t', call)));
    try {
      const Value value = evaluate(pool, name, values);
      value == ABSENT ? answers.buffer.append("none") : append_quoted(Quoting::Json, pool, value, answers.buffer);
    } catch (Fault& fault) {
      answers.buffer.add({decimal(fault.status()), " "});
      append_json(fault.located({"here"}).what(), answers.buffer);
    }
  }
  answers.flush();
}
