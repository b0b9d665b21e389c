// Reads a text table. Each thread in turn takes a block, parses it alongside the others, and in turn adds its rows.
#pragma once

#include "rows.hpp"
#include "table_blocks.cpp"
#include "table_parser.cpp"
#include "threads.hpp"

#include <pthread.h>
#include <sched.h>

namespace ordlog::reading {

// A block and its rows stay in one core's cache.
inline constexpr std::size_t BLOCK_BYTES = 128 << 10;
// Beyond these, threads would only wait for their turn.
inline constexpr std::size_t MOST_READERS = 8;
// A turn comes sooner than a thread can fall asleep and wake, unless the file is a slow pipe.
inline constexpr int POLLS_BEFORE_SLEEP = 300;
// Row numbers are small integers.
inline constexpr std::size_t MOST_ROWS = (1 << 30) - 1;

struct TextSource {
  int descriptor;
  // What messages call it.
  Text name;
  TextFormat format;
  // Its length if that is known, or 0.
  std::size_t bytes;
  std::size_t block_bytes;
};

// Lets the blocks do something one after another, in the order of their numbers.
struct Turns {
  std::atomic<std::size_t> next{0};
  pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
  pthread_cond_t moved = PTHREAD_COND_INITIALIZER;
};

// A block's turn lasts as long as this does.
class Turn {
 public:
  ORDLOG_COLD Turn(Turns& turns, std::size_t number) : turns_(turns) {
    for (int poll = 0; poll < POLLS_BEFORE_SLEEP && turns.next != number; ++poll) sched_yield();
    pthread_mutex_lock(&turns.mutex);
    while (turns.next != number) pthread_cond_wait(&turns.moved, &turns.mutex);
  }

  ORDLOG_COLD ~Turn() {
    ++turns_.next;
    pthread_mutex_unlock(&turns_.mutex);
    pthread_cond_broadcast(&turns_.moved);
  }

 private:
  Turns& turns_;
};

// What the blocks so far have given.
class Table {
 public:
  ORDLOG_COLD Table(const Pool& pool, const plan::Input& input, const TextSource& source)
      : pool_(pool),
        input_(input),
        source_(source),
        blocks_(source.descriptor, source.name, likeliest(source.format), pool.budget()) {
    Buffer sample;
    Sample(blocks_.sample(sample), source.name, input.columns, source.format).find_layout(layout_);
    blocks_.skip(layout_.start);
    is_small_ = blocks_.ends_within(source.block_bytes) || (source.bytes > 0 && source.bytes <= source.block_bytes);
    line_ = layout_.line;
    rows_.width = input.columns.size() + input.numbered;
  }

  ORDLOG_COLD Rows read(Threads& threads) {
    const std::size_t readers = threads.count() < MOST_READERS ? threads.count() : MOST_READERS;
    threads.each(is_small_ ? 1 : readers, [this](std::size_t) { work(); });
    evidence_.check(source_.name, layout_.dialect.separator);
    return std::move(rows_);
  }

 private:
  // Only the first block with a fault throws it, in its turn.
  ORDLOG_COLD void work() {
    Parser parser(pool_, input_, layout_, blocks_.encoding);
    Buffer buffer;
    for (;;) {
      const std::size_t number = blocks_taken_++;
      Text text;
      std::exception_ptr fault;
      try {
        {
          const Turn turn(supply_turns_, number);
          text = blocks_.next(buffer, layout_.dialect, source_.block_bytes);
        }
        if (!text.empty()) parser.parse(text);
      } catch (...) {
        fault = std::current_exception();
      }
      const Turn turn(table_turns_, number);
      if (failed_ || (text.empty() && !fault)) return;
      failed_ = true;
      try {
        if (fault) std::rethrow_exception(fault);
        if (number == 0 && !is_small_) expect(parser.rows.size() * (source_.bytes / (text.size() + PADDING) + 1));
        append(parser);
      } catch (const Fault& cause) {
        if (text.empty()) throw;
        blame(cause, parser);
      }
      failed_ = false;
    }
  }

  // Makes room once, by the guess that the rest of the file is like the first block.
  ORDLOG_COLD void expect(std::size_t values) try {
    rows_.values.reserve(values + values / 8);
    expect_filled(rows_.values.data(), rows_.values.capacity() * sizeof(Value));
  } catch (const Fault&) {
    // The guess may be far too high, and `append` asks for no more than it needs.
  }

  ORDLOG_NOINLINE void append(Parser& parser) {
    pool_.budget().grow(parser.rows.size() * sizeof(Value));
    const std::size_t first = rows_.size(), count = parser.rows.size() / rows_.width,
                      capacity = rows_.values.capacity();
    if (first + count > MOST_ROWS) fail({"an input can have at most ", counted(MOST_ROWS), " rows"});
    for (std::size_t index = 0; input_.numbered && index < count; ++index) {
      parser.rows[index * rows_.width] = small(static_cast<std::int32_t>(first + index + 1));
    }
    rows_.values.append(parser.rows.data(), parser.rows.size());
    if (rows_.values.capacity() != capacity)
      expect_filled(rows_.values.data(), rows_.values.capacity() * sizeof(Value));
    evidence_.absorb(parser.evidence, line_);
    line_ += parser.lines;
  }

  [[noreturn]] ORDLOG_COLD void blame(const Fault& fault, const Parser& parser) const {
    const bool is_header = rows_.empty() && parser.rows.empty() && parser.met_headings;
    fail_in_place(
        join({source_.name, ":", counted(line_ + parser.lines)}),
        {fault.message(),
         is_header ? "; if this line is a header, declare the columns by name, as in (name: string, size: number)"
                   : ""});
  }

  const Pool& pool_;
  const plan::Input& input_;
  const TextSource& source_;
  Layout layout_;
  bool is_small_;

  std::atomic<std::size_t> blocks_taken_{0};

  Turns supply_turns_;
  Blocks blocks_;

  Turns table_turns_;
  Rows rows_;
  std::size_t line_;
  Evidence evidence_;
  bool failed_ = false;
};

// The rows in the order of the file, equal ones included.
inline ORDLOG_COLD Rows read_table(const Pool& pool, const plan::Input& input, const TextSource& source,
                                   Threads& threads) {
  if (input.columns.size() == 0) fail({"the input ", input.name, " needs at least one column"});
  return Table(pool, input, source).read(threads);
}

}  // namespace ordlog::reading
