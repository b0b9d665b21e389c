// A pool of threads that start when they are first needed and stay for the whole run.
#pragma once
#include "system.hpp"

namespace ordlog {

class Threads {
 public:
  // `count` includes the calling thread; 0 means one for each core.
  explicit Threads(std::size_t count);
  ~Threads();
  Threads(const Threads&) = delete;
  Threads& operator=(const Threads&) = delete;

  std::size_t count() const { return count_; }

  // Calls `job` with each number below `count()`. The calls must not wait for each other.
  template <class Function>
  void run(const Function& job) {
    each(count_, job);
  }

  // Calls `job` with each number below `tasks`, and throws the fault of the lowest one that fails.
  // A single task, and a call from inside a job, stay on the calling thread.
  template <class Function>
  void each(std::size_t tasks, const Function& job) {
    spread(tasks, &job,
           [](const void* function, std::size_t task) { (*static_cast<const Function*>(function))(task); });
  }

 private:
  using Call = void (*)(const void*, std::size_t);
  struct Board;

  void spread(std::size_t tasks, const void* function, Call call);

  std::size_t count_;
  Board* board_ = nullptr;
  std::atomic<bool> busy_{false};
};

}  // namespace ordlog
