#include "progress.hpp"
#include "fault.hpp"

#include <cstdio>
#include <poll.h>
#include <pthread.h>
#include <unistd.h>

namespace ordlog {

struct Progress::Painter {
  std::atomic<bool>& due;
  std::atomic<std::size_t> stratum{0}, strata{0}, round{0}, facts{0};
  pthread_t thread{};
  // Closing the second end of this pipe stops the thread.
  int ends[2] = {-1, -1};

  ORDLOG_COLD static void* draw(void* self) {
    Painter& painter = *static_cast<Painter*>(self);
    pollfd stop{painter.ends[0], POLLIN, 0};
    int ticks = 0;
    for (; poll(&stop, 1, 100) <= 0; painter.due = true) {
      if (++ticks < 10) continue;
      // The cursor waits at the start of the line, so that a warning overwrites it.
      std::fprintf(stderr, "stratum %zu of %zu, round %zu, %zu facts\x1b[K\r", painter.stratum.load(),
                   painter.strata.load(), painter.round.load(), painter.facts.load());
    }
    if (ticks >= 10) std::fputs("\x1b[K", stderr);
    return nullptr;
  }
};

ORDLOG_API ORDLOG_COLD Progress::Progress(bool wanted) {
  const char* terminal = std::getenv("TERM");
  if (!wanted || !isatty(STDERR_FILENO) || (terminal != nullptr && std::strcmp(terminal, "dumb") == 0)) return;
  painter_ = new Painter{due_};
  if (pipe(painter_->ends) == 0 && pthread_create(&painter_->thread, nullptr, Painter::draw, painter_) == 0) return;
  for (const int end : painter_->ends) close(end);
  delete std::exchange(painter_, nullptr);
}

ORDLOG_API ORDLOG_COLD Progress::~Progress() {
  if (painter_ == nullptr) return;
  close(painter_->ends[1]);
  pthread_join(painter_->thread, nullptr);
  close(painter_->ends[0]);
  delete painter_;
}

ORDLOG_API ORDLOG_COLD void Progress::show(std::size_t stratum, std::size_t strata, std::size_t round,
                                           std::size_t facts) const {
  if (painter_ == nullptr) return;
  painter_->stratum = stratum;
  painter_->strata = strata;
  painter_->round = round;
  painter_->facts = facts;
  due_ = false;
}

ORDLOG_API ORDLOG_COLD int compare_rules(const void* one, const void* other) {
  const Timing &left = *static_cast<const Timing*>(one), &right = *static_cast<const Timing*>(other);
  const int by_place = left.place.compare(right.place);
  return by_place != 0 ? by_place : left.predicate.compare(right.predicate);
}

ORDLOG_API ORDLOG_COLD int compare_times(const void* one, const void* other) {
  const double left = static_cast<const Timing*>(one)->seconds, right = static_cast<const Timing*>(other)->seconds;
  return left > right ? -1 : left < right ? 1 : compare_rules(one, other);
}

ORDLOG_API ORDLOG_COLD void print_profile(Array<Timing>& timings) {
  tell({"  seconds    rounds        facts  rule\n"});
  if (timings.empty()) return;
  std::qsort(timings.data(), timings.size(), sizeof(Timing), compare_rules);
  Timing* rule = timings.begin();
  for (const Timing* plan = rule + 1; plan != timings.end(); ++plan) {
    if (compare_rules(rule, plan) != 0) {
      *++rule = *plan;
      continue;
    }
    rule->seconds += plan->seconds;
    rule->rounds = plan->rounds > rule->rounds ? plan->rounds : rule->rounds;
    rule->facts += plan->facts;
  }
  timings.truncate(static_cast<std::size_t>(rule - timings.begin()) + 1);
  std::qsort(timings.data(), timings.size(), sizeof(Timing), compare_times);
  for (const Timing& timing : timings) {
    char figures[96];
    std::snprintf(figures, sizeof figures, "%9.3f %9zu %12zu  ", timing.seconds, timing.rounds, timing.facts);
    tell({figures, timing.place, ": ", timing.predicate, "\n"});
  }
}

}  // namespace ordlog
