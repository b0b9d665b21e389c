#include "threads.hpp"

#include <pthread.h>
#include <sched.h>
#include <unistd.h>

namespace ordlog {

// What the caller and its helpers share.
struct Threads::Board {
  // More threads than this only cost memory.
  static constexpr std::size_t MOST_THREADS = 64;
  // Rounds follow each other within microseconds, which is less than falling asleep costs.
  static constexpr int POLLS_BEFORE_SLEEP = 4000;
  // Added to `attendance` while helpers may join the job. Nobody waits for one that the system keeps from running.
  static constexpr std::size_t OPEN = 1 << 16;

  pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
  pthread_cond_t changed = PTHREAD_COND_INITIALIZER;
  pthread_t helpers[MOST_THREADS];
  std::size_t helper_count = 0;
  const void* function = nullptr;
  // Null tells the helpers to end.
  Call call = nullptr;
  std::atomic<std::size_t> jobs_posted{0}, attendance{0}, next_task{0}, failed_task{0};
  std::exception_ptr fault;

  ORDLOG_NOINLINE void wait_while(const std::atomic<std::size_t>& counter, std::size_t value) {
    for (int poll = 0; poll < POLLS_BEFORE_SLEEP; ++poll) {
      if (counter != value) return;
#if defined(__x86_64__) || defined(__i386__)
      __builtin_ia32_pause();
#endif
    }
    pthread_mutex_lock(&mutex);
    while (counter == value) pthread_cond_wait(&changed, &mutex);
    pthread_mutex_unlock(&mutex);
  }

  ORDLOG_NOINLINE void wake() {
    pthread_mutex_lock(&mutex);
    pthread_cond_broadcast(&changed);
    pthread_mutex_unlock(&mutex);
  }

  void post(Call job) {
    call = job;
    attendance = OPEN;
    ++jobs_posted;
    wake();
  }

  ORDLOG_NOINLINE void work(std::size_t first) {
    for (std::size_t task = first; task < failed_task; task = next_task++) {
      try {
        call(function, task);
      } catch (...) {
        pthread_mutex_lock(&mutex);
        if (task < failed_task) {
          failed_task = task;
          fault = std::current_exception();
        }
        pthread_mutex_unlock(&mutex);
      }
    }
  }

  static void* help(void* argument) {
    Board& board = *static_cast<Board*>(argument);
    for (std::size_t seen = 0;;) {
      board.wait_while(board.jobs_posted, seen);
      seen = board.jobs_posted;
      std::size_t present = board.attendance;
      while (present >= OPEN && !board.attendance.compare_exchange_weak(present, present + 1)) continue;
      if (present < OPEN) continue;
      if (!board.call) return nullptr;
      board.work(board.next_task++);
      if (--board.attendance == 0) board.wake();
    }
  }
};

ORDLOG_API Threads::Threads(std::size_t count) : count_(count) {
  if (count == 0) {
    const long online = sysconf(_SC_NPROCESSORS_ONLN);
    count_ = online > 0 ? static_cast<std::size_t>(online) : 1;
#ifdef CPU_COUNT
    cpu_set_t allowed;
    if (sched_getaffinity(0, sizeof allowed, &allowed) == 0) count_ = static_cast<std::size_t>(CPU_COUNT(&allowed));
#endif
  }
  if (count_ > Board::MOST_THREADS) count_ = Board::MOST_THREADS;
}

ORDLOG_API Threads::~Threads() {
  if (!board_) return;
  board_->post(nullptr);
  for (std::size_t helper = 0; helper < board_->helper_count; ++helper) pthread_join(board_->helpers[helper], nullptr);
  delete board_;
}

ORDLOG_API void Threads::spread(std::size_t tasks, const void* function, Call call) {
  if (tasks <= 1 || count_ == 1 || busy_.exchange(true)) {
    for (std::size_t task = 0; task < tasks; ++task) call(function, task);
    return;
  }
  if (!board_) {
    board_ = new Board;
    // If the system refuses a thread, the others do its tasks.
    std::size_t& started = board_->helper_count;
    while (started + 1 < count_ && pthread_create(&board_->helpers[started], nullptr, Board::help, board_) == 0)
      ++started;
  }
  Board& board = *board_;
  board.function = function;
  board.failed_task = tasks;
  board.next_task = 1;
  board.post(call);
  board.work(0);
  board.attendance -= Board::OPEN;
  for (std::size_t present; (present = board.attendance) != 0;) board.wait_while(board.attendance, present);
  const std::exception_ptr fault = board.fault;
  board.fault = nullptr;
  busy_ = false;
  if (fault) std::rethrow_exception(fault);
}

}  // namespace ordlog
