// Why a run stops early.
#pragma once

#include "words.hpp"

namespace ordlog {

enum class Cause {
  Run,         // The program, its data or its surroundings.
  Memory,      // The budget is spent.
  Usage,       // The command line is wrong.
  ClosedPipe,  // Nobody reads the output any more. The run ends quietly.
};

// A message and its place.
class Fault : public std::exception {
 public:
  static constexpr std::size_t NO_SITE = ~std::size_t{0};

  Fault(Cause cause, std::size_t site, std::string_view place, Words message);
  Fault(const Fault& other);
  Fault& operator=(const Fault& other);
  ~Fault() override;

  // Gives the fault a site, unless it has a site or a place.
  Fault& or_at(std::size_t site);
  // Blames a rule of `predicate`: any fault gets a site, and a spent budget names the predicate, once.
  Fault& in_rule(std::string_view predicate, std::size_t site);
  // Turns a site into its place.
  Fault& located(Words sites);

  Cause cause() const { return cause_; }
  std::size_t site() const { return site_; }
  // Empty if there is none, or if the site is not yet located.
  std::string_view place() const { return place_; }
  std::string_view message() const { return message_; }
  const char* what() const noexcept override { return text_.c_str(); }

  // The exit status of a run that ends with this fault.
  int status() const { return cause_ == Cause::ClosedPipe ? 0 : cause_ == Cause::Usage ? 2 : 1; }
  // Tells standard error, unless the fault is a quiet one, and returns the exit status.
  int report() const;

 private:
  void compose();

  Cause cause_;
  std::size_t site_;
  String place_, message_, text_;
};

// These throw a Fault: with no place yet; at a position in the plan's sites; at a ready place such as FILE:LINE.
[[noreturn]] void fail(Cause cause, Words message);
[[noreturn]] void fail(Words message);
[[noreturn]] void fail_at(std::size_t site, Words message);
[[noreturn]] void fail_in_place(std::string_view place, Words message);

}  // namespace ordlog
