// The files and folders that a run must remove unless it succeeds, even if a signal ends it.
#pragma once

#include "array.hpp"

namespace ordlog {

class Litter {
 public:
  // Only a run that has the process to itself may watch signals.
  explicit Litter(bool watch_signals);
  Litter(const Litter&) = delete;
  Litter& operator=(const Litter&) = delete;
  ~Litter();

  // While one of these lives, a signal waits.
  class Undisturbed {
   public:
    explicit Undisturbed(const Litter& litter);
    ~Undisturbed();

   private:
    bool watched_;
  };

  // Makes a new folder, or a new file and opens it, and remembers it. Returns as mkdir and open do.
  int make(const char* path, bool is_folder);
  // Keeps all that was made. Call it only while undisturbed.
  void forget() { paths_.clear(); }

 private:
  static void on_signal(int number);
  void sweep() const;

  // The one litter that signals sweep. Whoever sets `busy_` may touch it.
  static inline const Litter* watched_;
  static inline std::atomic<bool> busy_;
  static inline std::atomic<int> pending_;

  // Each path ends with a null byte.
  Buffer paths_;
  bool is_watched_;
  void (*earlier_[3])(int) = {};
};

}  // namespace ordlog
