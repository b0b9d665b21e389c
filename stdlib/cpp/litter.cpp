#include "litter.hpp"

#include <fcntl.h>
#include <sched.h>
#include <signal.h>
#include <sys/stat.h>
#include <unistd.h>

namespace ordlog {

inline constexpr int ENDING_SIGNALS[3] = {SIGHUP, SIGINT, SIGTERM};

ORDLOG_API ORDLOG_COLD Litter::Litter(bool watch_signals) : is_watched_(watch_signals && watched_ == nullptr) {
  if (!is_watched_) return;
  watched_ = this;
  for (int index = 0; index < 3; ++index) {
    earlier_[index] = signal(ENDING_SIGNALS[index], on_signal);
    if (earlier_[index] == SIG_IGN) signal(ENDING_SIGNALS[index], SIG_IGN);
  }
}

ORDLOG_API ORDLOG_COLD Litter::~Litter() {
  const Undisturbed undisturbed(*this);
  sweep();
  if (!is_watched_) return;
  watched_ = nullptr;
  for (int index = 0; index < 3; ++index) signal(ENDING_SIGNALS[index], earlier_[index]);
}

ORDLOG_API ORDLOG_COLD void Litter::sweep() const {
  for (std::size_t at = paths_.size(); at-- > 0;) {
    const bool starts_path = at == 0 || paths_[at - 1] == '\0';
    if (starts_path && unlink(&paths_[at]) != 0) rmdir(&paths_[at]);
  }
}

ORDLOG_API ORDLOG_COLD void Litter::on_signal(int number) {
  pending_ = number;
  // It stays busy, so the paths neither change nor go away before the process ends.
  if (busy_.exchange(true)) return;
  if (watched_ != nullptr) watched_->sweep();
  signal(number, SIG_DFL);
  kill(getpid(), number);
}

ORDLOG_API ORDLOG_COLD Litter::Undisturbed::Undisturbed(const Litter& litter) : watched_(litter.is_watched_) {
  while (watched_ && busy_.exchange(true)) sched_yield();
}

ORDLOG_API ORDLOG_COLD Litter::Undisturbed::~Undisturbed() {
  if (!watched_) return;
  busy_ = false;
  if (pending_ != 0) on_signal(pending_);
}

ORDLOG_API ORDLOG_COLD int Litter::make(const char* path, bool is_folder) {
  const Undisturbed undisturbed(*this);
  const std::size_t before = paths_.size();
  paths_.add({{path, std::strlen(path) + 1}});
  const int result = is_folder ? mkdir(path, 0777) : open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
  if (result < 0) paths_.truncate(before);
  return result;
}

}  // namespace ordlog
