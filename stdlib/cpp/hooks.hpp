// The engine reaches the optional parts of the runtime only from here, so a program compiles just those that it uses.
// build.rs lists the files of each part, and meta/emit/parts.dl says which parts a program uses.
#pragma once

#include "results.hpp"
#include "threads.hpp"

namespace ordlog {

// Each points to the function of the same name, or is null.
struct Hooks {
  Rows (*read_input)(const Pool&, const plan::Input&, std::string_view, std::string_view, std::string_view, Threads&);
  Rows (*rank_entries)(const Pool&, const plan::Ranking&, const plan::Relation&, const Rows&, Threads&);
  Rows (*pieces_of)(const Pool&, const plan::Plan&, const Rows* const*, std::size_t);
  void (*lend_text)(const Results&, Callback<WriteText>);
  void (*write_files)(const Results&, std::string_view, Screen, WriteText);
  void (*unfold)(const Pool&, const plan::Plan&, const std::size_t*, std::size_t, Rows*);
};

void with_input(Hooks& hooks);
void with_ranking(Hooks& hooks);
void with_text(Hooks& hooks);
void with_files(Hooks& hooks);
void with_unfolding(Hooks& hooks);
// Only rules call these parts.
inline void with_arithmetic(Hooks&) {}
inline void with_intersection(Hooks&) {}

}  // namespace ordlog
