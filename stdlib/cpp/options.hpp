// The command line of a run.
#pragma once

#include "array.hpp"
#include "plan.hpp"
#include "words.hpp"

namespace ordlog {

// It borrows all of its text.
struct Options {
  struct Pair {
    std::string_view name, text;
  };

  // Empty for the current folder.
  std::string_view input_folder, output_folder;
  // 0 for all cores.
  std::size_t threads = 0;
  // The files of inputs, and the texts of parameters.
  Array<Pair> inputs, settings;
  // In bytes; 0 for the default.
  std::size_t max_memory = 0;
  bool profile = false, help = false;

  // Reads the arguments of `main`.
  static Options parse(int count, const char* const* arguments);

  // The file that --input gives an input, or null.
  const std::string_view* input(std::string_view name) const;
  // The text that --set gives a parameter, or null. The last one counts.
  const std::string_view* setting(std::string_view name) const;

  // Refuses a name that is none of the program's inputs or parameters.
  void check(const plan::Plan& plan) const;

 private:
  void take(std::string_view option, std::string_view value);
};

// What --help prints for a built executable.
String help_text(std::string_view program, plan::List<plan::Input> inputs, plan::List<plan::Facts> facts);

}  // namespace ordlog
