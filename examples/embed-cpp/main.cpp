#include <iostream>

#include "routes.hpp"

int main() {
  try {
    ordlog_routes::Program routes;
    routes.add_leg("Harbour", "Market", 2);
    routes.add_leg("Market", "Castle", 1.5);
    routes.add_leg("Harbour", "Castle", 4);
    routes.add_leg("Castle", "Harbour", 3);

    for (const char* start : {"Harbour", "Market"}) {
      routes.set_start(start);
      routes.run();
      for (const auto [stop, cost] : routes.get_trip()) std::cout << stop << ": " << cost << '\n';
      routes.output(std::cout);
    }
  } catch (const ordlog_routes::Fault& fault) {
    std::cerr << fault.what() << '\n';
    return 1;
  }
}
