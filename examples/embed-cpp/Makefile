ORDLOG ?= ordlog
CXXFLAGS ?= -O2

routes: main.cpp routes.hpp
	$(CXX) -std=c++17 -pthread -ffp-contract=off $(CXXFLAGS) main.cpp -o $@

routes.hpp: routes.dl
	$(ORDLOG) compile --library $< -o $@
