// One instance of a program: takes inputs, evaluates, and hands out or writes the results.
#pragma once

#include "evaluation.hpp"

namespace ordlog {

class Engine {
 public:
  explicit Engine(const plan::Plan& plan);
  ~Engine();

  Options options;

  const Pool& pool() const { return pool_; }
  // Gives an input rows, none so far, in place of its file.
  Rows& give(std::size_t input);
  // The row has one value for each declared column.
  void add_row(std::size_t input, const Value* row);
  // As `--set name=text` does. Both are copied.
  void set_parameter(std::string_view name, std::string_view text);

  // Computes all results afresh. It writes nothing.
  void evaluate();
  // The sorted rows of an output, whose last `arity` columns are the arguments.
  const Rows& rows(std::size_t output) const;
  // Writes what a run would print, and no files.
  void print(Screen screen) const { write_some(screen, false); }
  // Prints, and writes files, as a run does.
  void write(Screen screen) const { write_some(screen, true); }

 private:
  void write_some(Screen screen, bool writes_files) const;

  const plan::Plan& plan_;
  Hooks hooks_{};
  Pool pool_;
  Objects<Given> given_;
  bool used_ = false;
  // Its relations are empty until `evaluate` has succeeded.
  Tables* tables_ = nullptr;
};

// The `main` of a built executable.
int run_main(const plan::Plan& plan, int count, const char* const* arguments);

}  // namespace ordlog
