// Solves the network in a file of 64-bit integers (nodes, arcs, tails, heads, costs, upper bounds, supplies) with
// LEMON's network simplex. Prints the cost, the best time of several runs, and the peak memory in MB.
#include <lemon/network_simplex.h>
#include <lemon/smart_graph.h>

#include <algorithm>
#include <chrono>
#include <fstream>
#include <iostream>

using Clock = std::chrono::steady_clock;
using Digraph = lemon::SmartDigraph;

static std::ifstream input;

static long long next() {
  long long value;
  input.read(reinterpret_cast<char*>(&value), sizeof value);
  return value;
}

int main(int, char** arguments) {
  input.open(arguments[1], std::ios::binary);
  const int nodes = next(), arcs = next();
  Digraph graph;
  for (int node = 0; node < nodes; ++node) graph.addNode();
  std::vector<int> tails(arcs);
  std::generate(tails.begin(), tails.end(), next);
  for (int tail : tails) graph.addArc(Digraph::nodeFromId(tail), Digraph::nodeFromId(next()));
  Digraph::ArcMap<long long> cost(graph), upper(graph);
  Digraph::NodeMap<long long> supply(graph);
  for (auto* map : {&cost, &upper})
    for (int arc = 0; arc < arcs; ++arc) (*map)[Digraph::arcFromId(arc)] = next();
  for (int node = 0; node < nodes; ++node) supply[Digraph::nodeFromId(node)] = next();

  double best = 1e9, spent = 0;
  long long total = 0;
  for (int run = 0; run < 7 && spent < 5; ++run) {
    const auto began = Clock::now();
    lemon::NetworkSimplex<Digraph, long long> solver(graph);
    solver.costMap(cost).upperMap(upper).supplyMap(supply);
    if (solver.run() != solver.OPTIMAL) return 1;
    const double seconds = std::chrono::duration<double>(Clock::now() - began).count();
    best = std::min(best, seconds), spent += seconds, total = solver.totalCost();
  }
  // getrusage would report the parent's peak, which a child inherits.
  std::ifstream status("/proc/self/status");
  std::string word;
  double kilobytes = 0;
  while (status >> word && word != "VmHWM:") continue;
  status >> kilobytes;
  std::cout << total << ' ' << best << ' ' << kilobytes / 1024 << '\n';
}
