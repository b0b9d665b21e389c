// Holds a flag for a moment, among threads that seldom meet there.
#pragma once

#include "system.hpp"

#include <sched.h>

namespace ordlog {

class Lock {
 public:
  explicit Lock(bool& flag) : locked_(flag) {
    for (unsigned tries = 0; __atomic_exchange_n(&locked_, true, __ATOMIC_ACQUIRE); ++tries) {
      if (tries > 20) sched_yield();
    }
  }
  ~Lock() { __atomic_store_n(&locked_, false, __ATOMIC_RELEASE); }
  Lock(const Lock&) = delete;
  Lock& operator=(const Lock&) = delete;

 private:
  bool& locked_;
};

}  // namespace ordlog
