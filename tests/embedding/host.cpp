// Two programs, and two instances of one, in a process. second.cpp includes a header again.
#include <cassert>
#include <cmath>
#include <iostream>
#include <sstream>
#include <thread>

#include "main.hpp"
#include "routes.hpp"

std::size_t count_trips(const ordlog_routes::Program& routes);

template <class Rows>
void show(const Rows& rows) {
  for (const auto& row : rows) {
    for (const auto& cell : row) std::cout << cell << ' ';
    std::cout << '\n';
  }
}

template <class Action>
std::optional<std::string> fails(Action action) {
  try {
    action();
    return std::nullopt;
  } catch (const ordlog_main::Fault& fault) {
    return fault.what();
  }
}

int main() {
  ordlog_main::Program one, other;
  ordlog_routes::Program routes;
  assert(fails([&] { one.get_share(); }));
  one.add_class("Ann", 4, 2.0, "");
  one.add_class("Bob", 5u, std::nullopt, "");
  one.add_a_edge(1, 0);
  one.add2_a_edge(2, 0);
  one.add_gr_C3_B6_C3_9Fe(1LL << 40);
  one.set_type(0.5);
  one.set_unused("at all");
  for (const char* word : {"b", "a", "b"}) one.add_run(word);
  other.add_class("Cy", 0, 1, "");
  routes.add_leg("Harbour", "Market", 2);

  std::thread beside([&] { routes.run(); });
  one.run();
  beside.join();
  assert(fails([&] { other.run(); }).value().find("awkward.dl:12:") == 0);
  assert(fails([&] { other.output(std::cout); }));

  const ordlog_main::Program moved = std::move(one);
  show(moved.get_share());
  show(moved.get_twins());
  show(moved.get_scaled());
  std::cout << moved.get_some().size() << ' ' << count_trips(routes) << '\n';
  moved.output(std::cout);
  std::cout << '\n';

  const auto [name, share, pay] = *moved.get_share().begin();
  assert(name.as_string() == "Ann" && share.as_double() == 2.5 && !share.is_integer() && pay.as_integer() == 2);
  std::ostringstream broken;
  broken.setstate(std::ios::badbit);
  assert(fails([&] { moved.output(broken); }));
  assert(fails([&] { (*moved.get_share().begin())[0].as_integer(); }));
  assert(fails([&] { other.set_type(NAN); }));
  assert(fails([&] { other.set_type(~0ULL); }));
  assert(fails([&] { other.add_run("\xff"); }));
}
