#include "hooks.hpp"
#include "numbering.hpp"
#include "sort.hpp"
#include "text.hpp"

namespace ordlog {

// The lists of a relation: each partition, and the whole. It is filled when a splice first needs it.
struct Text::Lists {
  Numbering partitions;
  // The first row of each partition, and then the number of rows.
  Array<std::size_t> starts;
  // For a partition at its first row, and for the whole after the last.
  Array<Mark> marks;
};

ORDLOG_API ORDLOG_COLD Rows pieces_of(const Pool& pool, const plan::Plan& plan, const Rows* const* tables,
                                      std::size_t source) {
  const plan::Relation& relation = plan::at(plan.relations, source);
  const Rows& rows = *tables[source];
  Text text(pool, plan, tables);
  Rows pieces(relation.partition + 2);
  Buffer scrap;
  for (std::size_t begin = 0, end; begin < rows.size(); begin = end) {
    end = partition_end(relation, rows, begin);
    Collector collector{pieces, rows.row(begin), 0};
    Pen pen(pool, scrap, &collector);
    text.walk(source, begin, end, pen, nullptr);
  }
  return pieces;
}

ORDLOG_API ORDLOG_COLD Text::Text(const Pool& pool, const plan::Plan& plan, const Rows* const* tables)
    : pool_(pool), plan_(plan), tables_(tables) {
  lists_.assign(plan.relations.size(), nullptr);
  first_quoting_.assign(plan.templates.size(), 0);
}

ORDLOG_API ORDLOG_COLD Text::~Text() {
  for (Lists* lists : lists_) delete lists;
}

ORDLOG_API ORDLOG_COLD void Text::write(std::size_t relation, std::size_t begin, std::size_t end, Sink& sink) {
  Pen pen(pool_, sink.buffer, nullptr);
  walk(relation, begin, end, pen, &sink);
}

ORDLOG_API ORDLOG_NOINLINE void Text::walk(std::size_t relation, std::size_t begin, std::size_t end, Pen& pen,
                                           Sink* sink) {
  for (open(nullptr, relation, begin, end, pen); !stack_.empty();) {
    Frame& frame = stack_.back();
    if (const plan::Splice* splice = advance(frame, pen, sink)) {
      follow(*splice, tables_[frame.relation]->row(frame.row), pen);
    } else {
      close(pen);
    }
  }
}

ORDLOG_API ORDLOG_NOINLINE void Text::open(const plan::Splice* splice, std::size_t relation, std::size_t begin,
                                           std::size_t end, Pen& pen) {
  mark(relation, begin, end) = Mark::Open;
  if (splice && splice->layout != plan::Layout::Inline) pen.indent.append(splice->indent);
  stack_.push_back({splice, relation, begin, end, begin, 0, pen.writes, pen.traces()});
  if (stack_.size() % 4096 == 0) pool_.budget().grow(4096 * sizeof(Frame));
}

// Opens the list that a splice names, unless that is empty.
ORDLOG_API void Text::follow(const plan::Splice& splice, const Value* instance, Pen& pen) {
  const Rows& rows = *tables_[splice.relation];
  std::size_t begin = 0, end = rows.size();
  key_.clear();
  if (splice.partition.size() != 0) {
    Lists& lists = lists_of(splice.relation);
    if (lists.starts.empty()) {
      for (; begin < end; begin = partition_end(plan::at(plan_.relations, splice.relation), rows, begin)) {
        lists.partitions.number(rows.row(begin));
        lists.starts.push_back(begin);
      }
      lists.starts.push_back(end);
    }
    for (const std::size_t column : splice.partition) key_.push_back(instance[column]);
    const std::size_t number = lists.partitions.find(key_.data());
    if (number == Numbering::NONE) return;
    begin = lists.starts[number], end = lists.starts[number + 1];
  }
  const Mark state = begin == end ? Mark::Empty : mark(splice.relation, begin, end);
  if (state == Mark::Open) fail_endless(splice);
  if (state == Mark::Empty && (end - begin < 2 || splice.separator.empty())) return;
  open(&splice, splice.relation, begin, end, pen);
}

ORDLOG_API void Text::close(Pen& pen) {
  const Frame frame = stack_.back();
  stack_.pop_back();
  mark(frame.relation, frame.begin, frame.end) = pen.traces() == frame.traces_before ? Mark::Empty : Mark::Closed;
  if (!frame.splice || frame.splice->layout == plan::Layout::Inline) return;
  pen.unindent(frame.splice->indent.size());
  if (frame.splice->layout == plan::Layout::Line && pen.writes != frame.writes_before && !pen.ends_line)
    pen.verbatim("\n");
}

// Writes a list up to its next splice, or to its end.
ORDLOG_API const plan::Splice* Text::advance(Frame& frame, Pen& pen, Sink* sink) {
  const plan::Relation& relation = plan::at(plan_.relations, frame.relation);
  const std::size_t tag = relation.partition + relation.key.size();
  const auto is_fact = [&](const Value* row) { return !relation.tagged || row[tag] == small(0); };
  for (; frame.row < frame.end; ++frame.row, frame.piece = 0) {
    if (sink) sink->spill();
    const Value* const row = tables_[frame.relation]->row(frame.row);
    const bool follows = frame.piece == 0 && frame.row > frame.begin;
    for (std::string_view rest = follows && frame.splice ? frame.splice->separator : ""; !rest.empty();) {
      std::size_t length = 1;
      while (length < rest.size() && rest[length - 1] != '\n') ++length;
      pen.verbatim({rest.data(), length});
      rest.remove_prefix(length);
    }
    if (is_fact(row)) {
      if (pen.collector && !frame.splice && follows) {
        pen.collector->key -= is_fact(row - relation.width) && same_values(row - relation.width, row, tag);
      }
      pen.value(row[relation.tagged ? tag + 1 : relation.width - 1], Quoting::Raw);
      continue;
    }
    const auto number = static_cast<std::size_t>(row[tag].as_small() - 1);
    const plan::List<plan::Piece> pieces = plan::at(plan_.templates, number).pieces;
    const Quoting* const quotings = quotings_of(number);
    const std::size_t start = pen.buffer.size();
    const bool is_plain = pen.is_plain();
    std::size_t next = frame.piece;
    for (; next < pieces.size() && plan::at(pieces, next).kind != plan::PieceKind::Splice; ++next) {
      const plan::Piece& piece = plan::at(pieces, next);
      if (piece.kind == plan::PieceKind::Verbatim) {
        is_plain ? pen.buffer.append(piece.text) : pen.verbatim(piece.text);
      } else if (is_plain) {
        append_quoted(quotings[next], pool_, row[piece.operand], pen.buffer);
      } else {
        pen.value(row[piece.operand], quotings[next]);
      }
    }
    if (is_plain) pen.written(start, ABSENT);
    if (next == pieces.size()) continue;
    frame.piece = next + 1;
    return &plan::at(plan_.splices, plan::at(pieces, next).operand);
  }
  return nullptr;
}

ORDLOG_API const Quoting* Text::quotings_of(std::size_t number) {
  if (ORDLOG_UNLIKELY(first_quoting_[number] == 0)) {
    first_quoting_[number] = quotings_.size() + 1;
    for (const plan::Piece& piece : plan::at(plan_.templates, number).pieces) {
      quotings_.push_back(piece.kind == plan::PieceKind::Insertion ? quoting_named(piece.text) : Quoting::Raw);
    }
  }
  return quotings_.data() + (first_quoting_[number] - 1);
}

ORDLOG_API ORDLOG_NOINLINE Text::Lists& Text::lists_of(std::size_t relation) {
  if (!lists_[relation]) {
    lists_[relation] = new Lists{Numbering(plan::at(plan_.relations, relation).partition), {}, {}};
    lists_[relation]->marks.assign(tables_[relation]->size() + 1, Mark::Closed);
  }
  return *lists_[relation];
}

ORDLOG_API Text::Mark& Text::mark(std::size_t relation, std::size_t begin, std::size_t end) {
  Array<Mark>& marks = lists_of(relation).marks;
  return marks[end - begin == marks.size() - 1 ? end : begin];
}

// `key_` holds the splice's partition.
ORDLOG_API ORDLOG_COLD void Text::fail_endless(const plan::Splice& splice) const {
  Buffer partition;
  for (const Value value : key_) partition.append(join({partition.empty() ? "(" : ", ", pool_.show(value)}));
  fail_at(splice.site, {"the text of ", plan::at(plan_.relations, splice.relation).name, partition.view(),
                        key_.empty() ? "" : ")", " contains itself, so it has no end"});
}

// One writer serves all outputs, since it remembers where the spliced lists are.
ORDLOG_API ORDLOG_COLD void lend_text(const Results& results, Callback<WriteText> use) {
  Text text(results.pool, results.plan, results.tables);
  use([&](std::size_t relation, std::size_t begin, std::size_t end, Sink& sink) {
    text.write(relation, begin, end, sink);
  });
}

ORDLOG_API void with_text(Hooks& hooks) {
  hooks.pieces_of = pieces_of;
  hooks.lend_text = lend_text;
}

}  // namespace ordlog
