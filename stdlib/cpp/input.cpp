// Finds the file of an input and reads its rows.
#include "distinct.hpp"
#include "hooks.hpp"
#include "table.cpp"

#include <fcntl.h>
#include <sys/stat.h>

namespace ordlog::reading {

// What a file's ending says: a text format, or else what the file is and how to convert it.
struct Ending {
  Text letters;
  TextFormat format;
  const char* foreign = nullptr;
  const char* tool = nullptr;
};

inline constexpr Ending ENDINGS[] = {{".facts", TextFormat::Facts},
                                     {".tsv", TextFormat::Tsv},
                                     {".tab", TextFormat::Tsv},
                                     {".csv", TextFormat::Csv},
                                     {".txt", TextFormat::Unknown},
                                     {".json", TextFormat::Unknown, "JSON", "jq and its @csv"},
                                     {".jsonl", TextFormat::Unknown, "JSON", "jq and its @csv"},
                                     {".ndjson", TextFormat::Unknown, "JSON", "jq and its @csv"},
                                     {".db", TextFormat::Unknown, "a SQLite database", "sqlite3 -csv -header"},
                                     {".sqlite", TextFormat::Unknown, "a SQLite database", "sqlite3 -csv -header"},
                                     {".sqlite3", TextFormat::Unknown, "a SQLite database", "sqlite3 -csv -header"}};

inline ORDLOG_COLD const Ending* ending_of(Text path) {
  for (const Ending& ending : ENDINGS) {
    const std::size_t length = ending.letters.size();
    if (path.size() >= length && is_word({path.data() + path.size() - length, length}, ending.letters)) return &ending;
  }
  return nullptr;
}

inline ORDLOG_COLD String inside(Text folder, Text name, Text ending) {
  if (folder.empty() || folder == "." || folder == "./" || name[0] == '/') return join({name, ending});
  return join({folder, folder.back() == '/' ? "" : "/", name, ending});
}

// The file of an input; `-` is standard input.
inline ORDLOG_COLD String input_path(const plan::Input& input, Text folder, Text given) {
  if (!given.empty()) return join({given});
  if (!input.path.empty()) {
    String path = inside(folder, input.path, "");
    if (access(path.c_str(), F_OK) == 0 || errno != ENOENT) return path;
    fail_at(input.site,
            {"cannot read ", path, ": there is no such file; name its folder with -F, or a file with --input ",
             input.name, "=FILE"});
  }
  const String paths[] = {inside(folder, input.stem, ".facts"), inside(folder, input.stem, ".tsv"),
                          inside(folder, input.stem, ".csv")};
  const String* found = nullptr;
  for (const String& path : paths) {
    if (access(path.c_str(), F_OK) != 0) continue;
    if (found != nullptr) {
      fail_at(input.site, {"the input ", input.name, " could be ", *found, " or ", path,
                           "; remove one, or choose with --input ", input.name, "=FILE"});
    }
    found = &path;
  }
  if (found != nullptr) return join({*found});
  fail_at(input.site, {"the input ", input.name, " has no file: looked for ", paths[0], ", ", paths[1], " and ",
                       paths[2], "; name their folder with -F, or a file with --input ", input.name, "=FILE"});
}

inline ORDLOG_COLD TextFormat text_format(const plan::Input& input, Text path) {
  const Ending* ending = ending_of(path);
  if (ending != nullptr && ending->foreign != nullptr) {
    fail_at(input.site, {path, " is ", ending->foreign,
                         ", and a compiled program reads only text tables; use `ordlog run`, or declare ", input.name,
                         " from a .csv file and convert the data (with ", ending->tool, ", say), which --input ",
                         input.name, "=- reads from a pipe"});
  }
  // A pipe has no ending, so the declaration's counts.
  if (ending == nullptr) ending = ending_of(input.path);
  return ending == nullptr ? TextFormat::Unknown : ending->format;
}

inline ORDLOG_COLD void warn_of_repeats(const Pool& pool, const plan::Input& input, Text place, Rows& rows) {
  const auto [count, first] = drop_repeats(rows, pool.budget());
  if (count == 0) return;
  Buffer example;
  for (std::size_t column = 0; column < rows.width; ++column) {
    example.add({column == 0 ? "" : ", ", pool.show(first[column])});
  }
  tell({place, ": warning: ", input.name, " is a set, so its sum or average misses ", counted(count),
        count == 1 ? " row that repeats another" : " rows that repeat others", ", such as ", input.name, "(",
        example.view(), "); add an id column, or declare `ordered ", input.name, "/", counted(rows.width), ".`\n"});
}

// Nothing tells a spreadsheet's last row from data for sure, so it is read, but not in silence.
inline ORDLOG_COLD void warn_of_totals(const Pool& pool, const plan::Input& input, Text place, const Rows& rows) {
  Value label = ABSENT;
  bool has_number = false;
  for (std::size_t column = input.numbered; rows.size() > 2 && column < rows.width; ++column) {
    const Value value = rows.row(rows.size() - 1)[column];
    has_number = has_number || value.is_number();
    for (const char* word : {"total", "totals", "total:", "grand total"}) {
      if (label == ABSENT && value.is_string() && is_word(pool.text(value), word)) label = value;
    }
  }
  if (label == ABSENT || !has_number) return;
  tell({place, ": warning: the last row of ", input.name, ", ", pool.show(label),
        ", may add up the others, but is read as data\n"});
}

struct OpenFile {
  int descriptor;
  ~OpenFile() {
    if (descriptor >= 0) close(descriptor);
  }
};

}  // namespace ordlog::reading

namespace ordlog {

// The rows of an input in the order of its file, equal ones included unless a sum reads it. `place` is the text of the
// input's site, `folder` is -F, and `given` is the file from --input, or empty.
ORDLOG_API ORDLOG_COLD Rows read_input(const Pool& pool, const plan::Input& input, std::string_view place,
                                       std::string_view folder, std::string_view given, Threads& threads) try {
  const String path = reading::input_path(input, folder, given);
  reading::TextSource source{STDIN_FILENO, "<stdin>", reading::text_format(input, path), 0, reading::BLOCK_BYTES};
  reading::OpenFile file{-1};
  if (std::string_view(path) != "-") {
    source.name = path;
    source.descriptor = file.descriptor = open(path.c_str(), O_RDONLY | O_CLOEXEC);
    if (file.descriptor < 0) fail({"cannot read ", path, ": ", std::strerror(errno)});
    struct stat about;
    if (fstat(file.descriptor, &about) == 0) source.bytes = static_cast<std::size_t>(about.st_size);
  }
  Rows rows = reading::read_table(pool, input, source, threads);
  if (source.format != reading::TextFormat::Facts) reading::warn_of_totals(pool, input, place, rows);
  if (input.summed && !input.numbered) reading::warn_of_repeats(pool, input, place, rows);
  return rows;
} catch (Fault& fault) {
  fault.or_at(input.site);
  throw;
}

ORDLOG_API void with_input(Hooks& hooks) { hooks.read_input = read_input; }

}  // namespace ordlog
