#include "quoting.hpp"
#include "strings.hpp"

namespace ordlog {

ORDLOG_API ORDLOG_COLD Quoting quoting_named(std::string_view name) {
  const char* const names[] = {"raw", "html", "json", "csv", "sql", "shell", "url"};
  for (int index = 0; index < 7; ++index) {
    if (name == names[index]) return static_cast<Quoting>(index);
  }
  fail({"there is no quoting function ", name});
}

ORDLOG_API Value apply_quoting(Quoting quoting, const Pool& pool, std::size_t site, Value value) {
  if (quoting == Quoting::Raw) return value;
  Buffer buffer;
  builtin::make_room(pool, site, buffer, value.is_string() ? pool.text(value).size() * 2 : 0);
  append_quoted(quoting, pool, value, buffer, site);
  return pool.string(buffer.view());
}

ORDLOG_API ORDLOG_NOINLINE void append_html(std::string_view text, Buffer& buffer) {
  if (!has_any(text, 1ull << '&' | 1ull << '<' | 1ull << '>' | 1ull << '"' | 1ull << '\'')) return buffer.append(text);
  for (const char byte : text) {
    const char* entity = byte == '&'    ? "&amp;"
                         : byte == '<'  ? "&lt;"
                         : byte == '>'  ? "&gt;"
                         : byte == '"'  ? "&quot;"
                         : byte == '\'' ? "&#39;"
                                        : nullptr;
    entity != nullptr ? buffer.append(entity) : buffer.push_back(byte);
  }
}

ORDLOG_API ORDLOG_NOINLINE void append_json(std::string_view text, Buffer& buffer) {
  buffer.push_back('"');
  for (std::size_t at = 0; at < text.size(); ++at) {
    const auto byte = static_cast<unsigned char>(text[at]);
    // Inside a page's script, these would end the element or start a comment.
    const bool is_markup = byte == '<' && at + 1 < text.size() && (text[at + 1] == '/' || text[at + 1] == '!');
    if (byte >= ' ' && byte != '"' && byte != '\\' && !is_markup) {
      buffer.push_back(text[at]);
      continue;
    }
    const char letter = is_markup ? 'u' : byte >= ' ' ? text[at] : byte >= 8 && byte <= 13 ? "btnufr"[byte - 8] : 'u';
    const char escape[] = {'\\', letter, '0', '0', static_cast<char>('0' + byte / 16), "0123456789abcdef"[byte % 16]};
    buffer.append(escape, letter == 'u' ? 6 : 2);
  }
  buffer.push_back('"');
}

ORDLOG_API ORDLOG_NOINLINE void append_csv(std::string_view text, bool must_quote, Buffer& buffer) {
  if (!text.empty() && std::memchr("=+-@\t\r", text[0], 6) != nullptr) {
    append_csv(join({"'", text}), must_quote, buffer);
  } else if (must_quote || has_any(text, TAB_OR_BREAK | 1ull << ',' | 1ull << ';' | 1ull << '"') ||
             text.find('|') != text.npos) {
    enclose(text, '"', "\"\"", buffer);
  } else {
    buffer.append(text);
  }
}

ORDLOG_API ORDLOG_NOINLINE void append_url(std::string_view text, Buffer& buffer) {
  for (const char byte : text) {
    const bool is_kept = ((byte | 32) >= 'a' && (byte | 32) <= 'z') || (byte >= '0' && byte <= '9') || byte == '-' ||
                         byte == '.' || byte == '_' || byte == '~';
    const char escape[] = {is_kept ? byte : '%', "0123456789ABCDEF"[byte >> 4 & 15], "0123456789ABCDEF"[byte & 15]};
    buffer.append(escape, is_kept ? 1 : 3);
  }
}

ORDLOG_API ORDLOG_NOINLINE void append_quoted(Quoting quoting, const Pool& pool, Value value, Buffer& buffer,
                                              std::size_t site) {
  if (!value.is_string()) {
    return quoting == Quoting::Url && !value.is_small() ? append_url(pool.printed(value), buffer)
                                                        : pool.print(value, buffer);
  }
  const std::string_view text = pool.text(value);
  const bool is_sql = quoting == Quoting::Sql;
  switch (quoting) {
    case Quoting::Raw: return buffer.append(text);
    case Quoting::Html: return append_html(text, buffer);
    case Quoting::Json: return append_json(text, buffer);
    case Quoting::Csv: return append_csv(text, false, buffer);
    case Quoting::Url: return append_url(text, buffer);
    case Quoting::Sql:
    case Quoting::Shell:
      if (has_any(text, 1))
        fail_at(site, {is_sql ? "sql" : "shell", " cannot quote the null character in ", pool.show(value)});
      return enclose(text, '\'', is_sql ? "''" : "'\\''", buffer);
  }
}

}  // namespace ordlog
