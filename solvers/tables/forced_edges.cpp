// If a triangulation does not join a and b, its junction tree has a path from the last clique with
// a to the first with b. Each of these two cliques holds its vertex and a set that separates a from
// b in the graph. So they have at least states(a) * cut and states(b) * cut entries, where cut is
// the least product of state counts over all such sets. When that is over the limit, the edge is
// forced. This is the improved graph of Bodlaender (2000) with weights.
//
// The cut is bounded from below by a flow through vertex capacities, which are the logarithms
// rounded down. The flow that is asked for is rounded up.
#include "tables/forced_edges.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <set>

#include "base/elimination.hpp"

namespace tw {
namespace {

// Units of flow in one bit. One unit is more than the error allowed in a logarithm.
constexpr double kScale = 1 << 20;

// Vertex v is entered at node 2v and left at node 2v + 1. Arc i ^ 1 is the reverse of arc i.
class VertexFlow {
 public:
  VertexFlow(const Graph& graph, const LogStates& logs)
      : arcs_at_(2 * graph.size()), reached_by_(2 * graph.size(), -1) {
    for (int v = 0; v < graph.size(); ++v)
      add_arc(2 * v, 2 * v + 1, std::max<std::int64_t>(0, std::int64_t(logs[v] * kScale) - 1));
    for (const auto& [u, v] : graph.edges()) add_edge(u, v);
  }

  void add_edge(int u, int v) {
    add_arc(2 * u + 1, 2 * v, kUnlimited);
    add_arc(2 * v + 1, 2 * u, kUnlimited);
  }

  bool carries(int a, int b, std::int64_t wanted, Meter& meter) {
    if (capacity_around(a, meter) < wanted || capacity_around(b, meter) < wanted) return false;
    std::vector<int> used;
    while (wanted > 0) {
      const std::vector<int> path = shortest_path(2 * a + 1, 2 * b, meter);
      if (path.empty()) break;
      std::int64_t amount = wanted;
      for (int i : path) amount = std::min(amount, arcs_[i].capacity - arcs_[i].flow);
      for (int i : path) arcs_[i].flow += amount, arcs_[i ^ 1].flow -= amount;
      used.insert(used.end(), path.begin(), path.end());
      wanted -= amount;
    }
    for (int i : used) arcs_[i].flow = arcs_[i ^ 1].flow = 0;
    return wanted <= 0;
  }

 private:
  static constexpr std::int64_t kUnlimited = std::numeric_limits<std::int64_t>::max() / 4;
  struct Arc {
    int head;
    std::int64_t capacity, flow = 0;
  };

  void add_arc(int tail, int head, std::int64_t capacity) {
    arcs_at_[tail].push_back(static_cast<int>(arcs_.size()));
    arcs_.push_back({head, capacity});
    arcs_at_[head].push_back(static_cast<int>(arcs_.size()));
    arcs_.push_back({tail, 0});
  }

  // Arc 2u passes through vertex u, and enters at node 2u.
  std::int64_t capacity_around(int v, Meter& meter) const {
    std::int64_t total = 0;
    for (int i : arcs_at_[2 * v + 1])
      if (i % 2 == 0) total += arcs_[arcs_[i].head].capacity;
    meter.spend(3 * std::ssize(arcs_at_[2 * v + 1]));
    return total;
  }

  std::vector<int> shortest_path(int source, int sink, Meter& meter) {
    std::vector<int> queue{source}, path;
    for (std::size_t next = 0; next < queue.size() && reached_by_[sink] < 0; ++next) {
      meter.spend(5 * std::ssize(arcs_at_[queue[next]]));
      for (int i : arcs_at_[queue[next]]) {
        const Arc& arc = arcs_[i];
        if (arc.flow == arc.capacity || arc.head == source || reached_by_[arc.head] >= 0) continue;
        reached_by_[arc.head] = i;
        queue.push_back(arc.head);
      }
    }
    for (int i = reached_by_[sink]; i >= 0; i = reached_by_[arcs_[i ^ 1].head]) path.push_back(i);
    for (int node : queue) reached_by_[node] = -1;
    return path;
  }

  std::vector<Arc> arcs_;
  std::vector<std::vector<int>> arcs_at_;
  std::vector<int> reached_by_;
};

// The logarithm of what the two cliques cost for each entry of the cut.
double log_ends(Goal goal, double a, double b) {
  const double larger = std::max(a, b);
  return goal == Goal::kMaxTable ? larger : larger + std::log2(1 + std::exp2(-std::abs(a - b)));
}

std::vector<Edge> fill_edges(const Graph& graph, const Order& order, std::int64_t work,
                             Meter& meter) {
  std::set<Edge> fill;
  for (const std::vector<int>& bag : junction_tree(graph, order).bags)
    for (std::size_t i = 0; i < bag.size() && meter.work() < work; ++i) {
      meter.spend(60 * static_cast<std::int64_t>(i));
      for (std::size_t j = 0; j < i; ++j)
        if (!graph.adjacent(bag[j], bag[i])) fill.emplace(bag[j], bag[i]);
    }
  return {fill.begin(), fill.end()};
}

}  // namespace

Graph with_forced_edges(const Graph& graph, const LogStates& logs, Goal goal, const Order& order,
                        double log_limit, std::int64_t work, const Budget& budget) {
  std::vector<Edge> edges = graph.edges();
  Meter meter(budget);
  try {
    std::vector<Edge> candidates = fill_edges(graph, order, work / 4, meter);
    VertexFlow flow(graph, logs);
    const auto force = [&](Edge edge) {
      const auto [a, b] = edge;
      const double log_cut = log_limit - log_ends(goal, logs[a], logs[b]);
      if (meter.work() > work || !flow.carries(a, b, std::int64_t(log_cut * kScale) + 2, meter))
        return false;
      flow.add_edge(a, b);
      edges.push_back(edge);
      return true;
    };
    while (std::erase_if(candidates, force) > 0) continue;
  } catch (const Interrupted&) {
    // Every edge found so far is forced.
  }
  return Graph(graph.size(), edges);
}

}  // namespace tw
