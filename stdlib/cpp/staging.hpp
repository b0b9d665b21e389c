// Files that are written under other names, and take their places together when the run has succeeded.
#pragma once

#include "interner.hpp"
#include "litter.hpp"
#include "sink.hpp"

namespace ordlog {

class Staging {
 public:
  Staging(std::string_view folder, const Budget& budget, bool watch_signals);

  // Stages the file `path` under the folder, with what `fill` writes.
  void write(std::string_view path, std::size_t site, Callback<Sink&> fill);
  // Refuses a file whose place has become the folder of a later one.
  void check() const;
  // Moves every file into its place. If one cannot go there, the earlier files come back.
  void commit();

 private:
  struct Staged {
    // Positions in `paths_`.
    std::uint32_t target, temporary, backup;
    std::size_t site;
    bool existed;
  };

  std::uint32_t admit(std::string_view path);
  std::string_view make_parent(const char* target);
  std::uint32_t keep(std::string_view path);
  const char* path_at(std::uint32_t position) const { return paths_.get(position).data(); }

  // Empty, or ending with a slash.
  String folder_;
  const Budget& budget_;
  Litter litter_;
  // Paths with a null byte at the end. A target that is here already comes twice.
  Interner paths_;
  Array<Staged> files_;
  // The folder of the last file, which is known to be sound.
  std::string_view last_parent_;
  std::int64_t attempts_ = 0;
};

}  // namespace ordlog
