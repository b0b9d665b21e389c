// Runs the rules of a stratum until they find nothing new, on all threads where that pays.
#pragma once

#include "progress.hpp"
#include "worker.hpp"

namespace ordlog {

// Gives a fault that arose outside any rule the name of its relation, and the place of its last rule or input.
void blame(const plan::Plan& plan, std::size_t relation, Fault& fault);

class Rounds {
 public:
  // What a rule has done.
  struct Record {
    // The seconds count only if the run is profiled.
    double seconds;
    std::size_t rounds, facts;
    // How much it wrote in its last round, which foretells the next.
    std::size_t effort;
  };
  Array<Record> records;

  Rounds(Tables& tables, Threads& threads, bool profiles);
  // `growing` lists the growing indexes of the stratum's relations.
  void run(std::size_t position, const Array<std::size_t>& growing);

 private:
  // With fewer rows in its outermost loop, a rule stays on one thread.
  static constexpr std::size_t MANY_ROWS = 4096;
  // A list is shared out in more parts than there are threads, since parts differ in cost.
  static constexpr std::size_t PARTS_FOR_EACH_THREAD = 16;

  void show_progress(std::size_t position, std::size_t round);
  // Starts a round, and tells whether it has anything to do.
  bool advance(const plan::Stratum& stratum, const Array<std::size_t>& growing);
  void run_rules(plan::List<std::size_t> rules, bool repeated);
  void run_together();

  Tables& tables_;
  Threads& threads_;
  bool profiles_;
  Objects<Worker> workers_;
  // Rules whose threads write to different places, and so need not wait for each other in between.
  Array<std::size_t> together_;
  Batch batch_;
  Progress progress_;
};

}  // namespace ordlog
