// Walks the instances of patterns through their splices, with a stack of its own.
#pragma once

#include "pen.hpp"
#include "plan.hpp"
#include "sink.hpp"

namespace ordlog {

// The partition, a key and the value of each piece of the text of `source`. `tables[i]` holds relation i, sorted.
Rows pieces_of(const Pool& pool, const plan::Plan& plan, const Rows* const* tables, std::size_t source);

class Text {
 public:
  // `tables[i]` holds relation i, sorted, if any text needs it.
  Text(const Pool& pool, const plan::Plan& plan, const Rows* const* tables);
  ~Text();

  // Writes all rows of a relation, or those of one partition.
  void write(std::size_t relation, std::size_t begin, std::size_t end, Sink& sink);
  // The same with any pen. The sink, if there is one, holds the pen's buffer.
  void walk(std::size_t relation, std::size_t begin, std::size_t end, Pen& pen, Sink* sink);

 private:
  enum class Mark : char { Closed, Open, Empty };
  struct Lists;

  // A list that is being written.
  struct Frame {
    const plan::Splice* splice;
    std::size_t relation, begin, end, row;
    // The next piece of the instance in `row`.
    std::size_t piece;
    std::uint64_t writes_before, traces_before;
  };

  void open(const plan::Splice* splice, std::size_t relation, std::size_t begin, std::size_t end, Pen& pen);
  void follow(const plan::Splice& splice, const Value* instance, Pen& pen);
  void close(Pen& pen);
  const plan::Splice* advance(Frame& frame, Pen& pen, Sink* sink);
  const Quoting* quotings_of(std::size_t number);
  Lists& lists_of(std::size_t relation);
  Mark& mark(std::size_t relation, std::size_t begin, std::size_t end);
  [[noreturn]] void fail_endless(const plan::Splice& splice) const;

  const Pool& pool_;
  const plan::Plan& plan_;
  const Rows* const* tables_;
  Array<Lists*> lists_;
  // The quoting function of each piece of the templates met so far, and one more than where each template's start.
  Array<Quoting> quotings_;
  Array<std::size_t> first_quoting_;
  Array<Frame> stack_;
  Array<Value> key_;
};

}  // namespace ordlog
