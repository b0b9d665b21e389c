// A borrowed function with no result. It costs the compiler far less than std::function.
#pragma once

#include "system.hpp"

namespace ordlog {

// The function must outlive the callback, so make one only as the argument of a call.
template <class... Arguments>
class Callback {
 public:
  Callback() = default;
  template <class Function>
  Callback(const Function& function)
      : function_(&function), call_([](const void* borrowed, Arguments... arguments) {
          (*static_cast<const Function*>(borrowed))(arguments...);
        }) {}

  explicit operator bool() const { return call_ != nullptr; }
  void operator()(Arguments... arguments) const { call_(function_, arguments...); }

 private:
  const void* function_ = nullptr;
  void (*call_)(const void*, Arguments...) = nullptr;
};

}  // namespace ordlog
