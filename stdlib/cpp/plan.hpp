// The tables in which an emitted program describes itself to the engine.
// A field that names a row of another table holds its position there, from 0. Columns count from 0.
#pragma once
#include "system.hpp"

namespace ordlog {

struct Hooks;
struct Value;
class Total;
class Worker;

namespace plan {

// As a member of an aggregate it keeps its items alive, which no wrapper with a constructor would.
template <class Item>
using List = std::initializer_list<Item>;

template <class Item>
constexpr const Item& at(List<Item> list, std::size_t position) {
  return list.begin()[position];
}

// How a relation collects its rows.
enum class Storage {
  // Appended, with equal rows dropped at the end. Never recursive.
  List,
  // Grouped by all columns but the last, with equal rows dropped at once.
  Set,
  // The least last column for each value of the others.
  Least,
  // The greatest last column for each value of the others.
  Greatest,
};

// A row is the partition, the key, a template's number if `tagged`, and the arguments.
struct Relation {
  // The predicate as the user knows it.
  std::string_view name;
  // At least 1.
  std::size_t width;
  Storage storage;
  // A count, sum or average reads it, so even a scan must not meet a row twice.
  bool counted;
  // Once complete, its rows are put in the order of values, column by column.
  bool sorted;
  std::size_t partition;
  // `+` or `-` for each key column. `ABSENT` comes first in both directions.
  std::string_view key;
  // The column after the key holds 0 for a plain fact, or one more than a template's position.
  bool tagged;
  // Of the entries of a partition with equal arguments, only the first stays.
  bool first_only;
  // Unless 0, entries whose dense rank is greater may be dropped.
  std::size_t keep;
  // Keys hold references to entries of this stratum, which become row numbers when it ends.
  bool unfolds;
  // Unless 0, one more than a column, not the last, that every recursive rule moves on by the same step.
  std::size_t clock;
};

// Finds the other columns of a relation, in their order, from the `key` columns.
struct Index {
  std::size_t relation;
  // Ascending; may be none or all of the columns.
  List<std::size_t> key;
  // It is read inside the relation's own recursion, and holds what earlier rounds found.
  bool growing;
};

// A string, or the printed form of a number that is not a small integer.
struct Constant {
  bool is_number;
  std::string_view text;
};

// One join plan of a rule.
struct Rule {
  void (*run)(Worker&);
  std::size_t site;
  std::size_t head;
  // The relation of the outermost loop, or `head` if there is none; in a round, the one whose delta is read.
  std::size_t driver;
  // Several threads may run it at once, since it divides its work by `owns` or `share`.
  bool parallel;
};

enum class Fold {
  Count,
  Sum,
  Min,
  Max,
  Avg,
};

// The body of an aggregate, which feeds a total for one group.
struct Aggregate {
  void (*run)(Worker&, const Value*, Total&);
  std::size_t site;
  Fold fold;
};

// Relations that are computed together, and are complete afterwards.
struct Stratum {
  List<std::size_t> relations;
  // Rules that run once.
  List<std::size_t> first;
  // Rules that run in every round, until no relation has a delta.
  List<std::size_t> repeated;
  // Relations that nothing reads afterwards.
  List<std::size_t> released;
};

enum class Type {
  Number,
  OptionalNumber,
  String,
};

struct Column {
  // Empty if the file has no header.
  std::string_view heading;
  Type kind;
};

// Rows from a file. It is read only if its relation is in a stratum.
struct Input {
  // What `--input` calls it.
  std::string_view name;
  std::size_t site;
  std::size_t relation;
  // The file's name without its ending, if `path` is empty.
  std::string_view stem;
  std::string_view path;
  std::string_view table;
  List<Column> columns;
  // Each row starts with its number, from 1.
  bool numbered;
  // A sum reads it, so losing equal rows earns a warning.
  bool summed;
  // Columns of strings that nothing reads. Their cells are checked, but may become ABSENT.
  List<std::size_t> unused;
};

// Rows written in the program. Each starts with its number.
struct Facts {
  std::size_t relation;
  std::size_t first_number;
  // What `--set` calls the one value, or empty.
  std::string_view parameter;
  // A line for each row, with tabs between cells. A cell is a number, or `'` and a string
  // in which backslash, tab and line feed are written `\\`, `\t` and `\n`.
  std::string_view data;
};

enum class Position {
  Row,
  Rank,
  DenseRank,
  // The string `nil` for the last entry.
  Next,
  // 1 for the last entry, else 0.
  Last,
};

// Fills `relation` with the partition, the `positions` and the arguments of each entry of `source`.
struct Ranking {
  std::size_t relation;
  // Sorted and not tagged.
  std::size_t source;
  List<Position> positions;
};

// Fills `relation` with the partition, a key and the value of each piece of the text of `source`.
// The key counts up, except between plain facts whose own keys are equal.
struct Pieces {
  std::size_t relation;
  std::size_t source;
};

enum class PieceKind {
  Verbatim,
  Insertion,
  Splice,
};

struct Piece {
  PieceKind kind;
  // Verbatim text, or the name of an insertion's quoting function (`raw` for none).
  std::string_view text;
  // An insertion's column in the instance, or a splice's position.
  std::size_t operand;
};

// The text of one pattern.
struct Template {
  List<Piece> pieces;
};

enum class Layout {
  Inline,
  Line,
  // A line that no line break ends.
  LastLine,
};

struct Splice {
  std::size_t site;
  // Sorted. If it is not tagged, its last column is the text.
  std::size_t relation;
  // The columns of the instance that name a partition, or none for all of them.
  List<std::size_t> partition;
  std::string_view separator;
  Layout layout;
  std::string_view indent;
};

enum class Form {
  // Text to print.
  Text,
  // Text, with one file for each partition.
  Files,
  // The arguments of each row, to print.
  Table,
  // Whether there is a row, to print.
  Truth,
  // The arguments of each row, to write to `path`.
  Export,
};

// Something that the run prints or writes, from a sorted relation.
struct Output {
  Form form;
  std::size_t site;
  std::size_t relation;
  // How many of the last columns are arguments.
  std::size_t arity;
  // One for each argument, or none for an export with no header.
  List<std::string_view> headings;
  std::string_view path;
};

struct Plan {
  // `FILE:LINE:COLUMN` of everything that a message may point at.
  List<std::string_view> sites;
  List<Constant> constants;
  List<Relation> relations;
  List<Index> indexes;
  List<Input> inputs;
  List<Facts> facts;
  List<Ranking> rankings;
  List<Pieces> pieces;
  List<Template> templates;
  List<Splice> splices;
  List<Aggregate> aggregates;
  List<Rule> rules;
  List<Stratum> strata;
  List<Output> outputs;
  // The optional parts of the runtime that the program uses. Each sets its hooks.
  List<void (*)(Hooks&)> parts;
};

}  // namespace plan
}  // namespace ordlog
