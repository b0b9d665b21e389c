#include "constants.hpp"

namespace ordlog {

ORDLOG_API ORDLOG_COLD Value constant_value(const Pool& pool, const plan::Constant& constant) {
  if (!constant.is_number) return pool.string(constant.text);
  Number number{};
  if (!Number::parse(constant.text, number)) fail({show_text(constant.text), " is not a number"});
  return pool.number(number);
}

ORDLOG_API ORDLOG_COLD Value cell_value(const Pool& pool, std::string_view cell) {
  if (cell.empty() || cell[0] != '\'') return constant_value(pool, {true, cell});
  Buffer text;
  for (std::size_t at = 1; at < cell.size(); ++at) {
    char byte = cell[at];
    if (byte == '\\' && ++at < cell.size()) byte = cell[at] == 't' ? '\t' : cell[at] == 'n' ? '\n' : '\\';
    text.push_back(byte);
  }
  return pool.string(text.view());
}

ORDLOG_API ORDLOG_COLD Value parameter_value(const Pool& pool, std::string_view name, Value default_value,
                                             std::string_view text) {
  if (default_value.is_string()) return pool.string(text);
  Number number{};
  if (!Number::parse(text, number))
    fail(Cause::Usage, {"the parameter ", name, " needs a number, not ", show_text(text)});
  return pool.number(number);
}

ORDLOG_API ORDLOG_COLD void read_facts(const Pool& pool, const plan::Facts& facts, const std::string_view* setting,
                                       Rows& rows) {
  auto number = static_cast<std::int64_t>(facts.first_number);
  for (std::string_view data = facts.data; !data.empty();) {
    rows.values.push_back(pool.integer(number++));
    for (std::string_view line = take_until('\n', data); !line.empty();) {
      const Value value = cell_value(pool, take_until('\t', line));
      rows.values.push_back(setting == nullptr ? value : parameter_value(pool, facts.parameter, value, *setting));
    }
  }
}

}  // namespace ordlog
