// Separators come from maximum flows, as in Inertial Flow (Schild and Sommer 2015): lay the
// vertices on a line, and cut its two ends apart. The ends grow by steps and the flow is kept, so
// one flow gives a series of cuts from small to balanced, as in FlowCutter (Hamann and Strasser
// 2018).
#include "anytime/dissection.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

#include "anytime/sweep.hpp"
#include "anytime/vertex_flow.hpp"

namespace tw {
namespace {

// The share of the vertices in each end, step by step.
constexpr std::array kEndShares{0.1, 0.2, 0.3, 0.38, 0.45};
// The widest bags come from the top separators, so those get more lines, and parts below this
// share of the graph are left alone.
constexpr int kTopLines = 4;
constexpr int kSmallestShare = 200;
constexpr int kSmallestPart = 16;

struct Part {
  Graph graph;
  std::vector<int> names;
};

// A cut costs its size over its smaller side to the power `balance`. Empty if none was found.
std::vector<int> find_separator(const Graph& graph, int lines, double balance, Random& random,
                                Meter& meter) {
  const int n = graph.size();
  std::vector<int> best;
  double least = std::numeric_limits<double>::infinity();
  for (int i = 0; i < lines; ++i) {
    const Order line = sweep_order(graph, random.below(2) * 10, random, meter);
    VertexFlow flow(graph);
    int taken = 0;
    for (double share : kEndShares) {
      for (; taken < share * n; ++taken) flow.add_ends(line[taken], line[n - 1 - taken]);
      VertexCut cut = flow.minimum_cut(meter);
      const auto size = static_cast<double>(cut.vertices.size());
      const double smaller = std::min<double>(cut.source_side, n - size - cut.source_side);
      if (smaller > 0 && size / std::pow(smaller, balance) < least)
        least = size / std::pow(smaller, balance), best = std::move(cut.vertices);
      // Later cuts are no smaller, and at best halve the graph.
      if (size / std::pow(n / 2.0, balance) >= least) break;
    }
  }
  return best;
}

// The components that remain without `separator`. Each keeps the relative order of its vertices.
std::vector<Part> split(const Part& part, const std::vector<int>& separator, Meter& meter) {
  const Graph& graph = part.graph;
  meter.spend(100 * std::int64_t{graph.size()} +
              60 * static_cast<std::int64_t>(graph.edge_count()));
  std::vector<char> removed(graph.size(), 0);
  for (int v : separator) removed[v] = 1;
  std::vector<Edge> edges = graph.edges();
  std::erase_if(edges, [&](Edge edge) { return removed[edge.first] || removed[edge.second]; });
  const Graph rest(graph.size(), edges);
  std::vector<Part> parts;
  std::vector<int> index(graph.size());
  for (std::vector<int>& members : rest.components()) {
    if (removed[members[0]]) continue;
    std::ranges::sort(members);
    edges.clear();
    for (int i = 0; i < std::ssize(members); ++i) {
      index[members[i]] = i;
      for (int u : rest.neighbours(members[i]))
        if (u < members[i]) edges.emplace_back(index[u], i);
    }
    for (int& v : members) v = part.names[v];
    Graph component(static_cast<int>(members.size()), edges);
    parts.push_back({std::move(component), std::move(members)});
  }
  return parts;
}

}  // namespace

Order dissect(const Graph& graph, const Order& order, Random& random, Meter& meter) {
  const int n = graph.size(), smallest = std::max(kSmallestPart, n / kSmallestShare);
  const double balance = 0.7 + 0.8 * random.unit();
  // Numbered by `order`, so that a part lists its vertices in that order.
  std::vector<Part> parts = split({graph.induced(order), order}, {}, meter);
  Order reversed;
  while (!parts.empty()) {
    const Part part = std::move(parts.back());
    parts.pop_back();
    const int size = part.graph.size(), lines = size > n / 8 ? kTopLines : 2;
    const std::vector<int> separator =
        size > smallest ? find_separator(part.graph, lines, balance, random, meter)
                        : std::vector<int>();
    if (separator.empty()) {
      reversed.insert(reversed.end(), part.names.rbegin(), part.names.rend());
      continue;
    }
    for (int v : separator) reversed.push_back(part.names[v]);
    for (Part& side : split(part, separator, meter)) parts.push_back(std::move(side));
  }
  return {reversed.rbegin(), reversed.rend()};
}

}  // namespace tw
