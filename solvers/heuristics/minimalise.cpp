// After Peyton, "Minimal orderings revisited" (2001). A triangulation is minimal exactly when every
// fill edge lies in two maximal cliques. So take a bag of the junction tree, and the vertices that
// it *owns*, those not in its parent. If one of them is not joined to the whole bag by edges of the
// graph and by the separators of the bag's children, eliminating it first saves an edge. Reordering
// the owned vertices never adds one. Passes over all bags repeat until none can be improved.
#include "heuristics/minimalise.hpp"

#include <algorithm>

#include "base/elimination.hpp"
#include "heuristics/bit_matrix.hpp"

namespace tw {
namespace {

class Pass {
 public:
  Pass(const Graph& graph, const Order& order, Meter& meter)
      : graph_(graph),
        meter_(meter),
        forest_(elimination_forest(graph, order)),
        column_(graph.size(), -1) {
    find_bags(order);
  }

  // Writes the new order. Returns whether it has less fill.
  bool run(Order& order) {
    bool improved = false;
    for (Bag& bag : bags_) {
      fill_rows(bag);
      improved |= append_by_degree(bag, order);
      for (int v : members_) column_[v] = -1;
      if (bag.parent >= 0)
        bags_[bag.parent].separators.emplace_back(members_.begin() + std::ssize(bag.owned),
                                                  members_.end());
      bag = {};
    }
    return improved;
  }

 private:
  struct Bag {
    std::vector<int> owned;
    std::vector<std::vector<int>> separators;
    int size = 0;
    int parent = -1;
  };

  // Children come before their parents. A vertex shares the bag of a child whose clique holds its
  // own.
  void find_bags(const Order& order) {
    std::vector<int> heir(order.size(), -1), home(order.size());
    for (int v : order)
      if (const int up = forest_.parent[v]; up >= 0 && forest_.degree[v] > forest_.degree[up])
        heir[up] = v;
    for (int v : order) {
      if (const int up = forest_.parent[v]; up >= 0 && heir[up] == v) continue;
      Bag& bag = bags_.emplace_back();
      for (int u = v; u >= 0; u = heir[u]) {
        home[u] = static_cast<int>(bags_.size()) - 1;
        bag.owned.push_back(u);
        bag.size = forest_.degree[u] + 1;
      }
    }
    for (Bag& bag : bags_)
      if (const int up = forest_.parent[bag.owned[0]]; up >= 0) bag.parent = home[up];
    placed_.assign(order.size(), 0);
    meter_.spend(100 * std::ssize(order));
  }

  int column(int v) {
    if (column_[v] < 0) {
      column_[v] = static_cast<int>(members_.size());
      members_.push_back(v);
    }
    return column_[v];
  }

  // Row i is the closed neighbourhood of owned vertex i once the bag's descendants are eliminated.
  void fill_rows(const Bag& bag) {
    const int owned = static_cast<int>(bag.owned.size());
    const std::size_t bytes = BitMatrix::bytes(owned, bag.size);
    if (bytes > kSmallBytes && !meter_.budget().fits(bytes)) throw Interrupted{};
    members_.clear();
    rows_.reset(owned, bag.size);
    for (int v : bag.owned) column(v);
    for (int i = 0; i < owned; ++i) {
      rows_.set(i, i);
      for (int u : graph_.neighbours(bag.owned[i]))
        if (!placed_[u]) rows_.set(i, column(u));
      meter_.spend(100 + 3 * graph_.degree(bag.owned[i]));
    }
    for (const std::vector<int>& separator : bag.separators) {
      clique_.reset(1, bag.size);
      for (int v : separator) clique_.set(0, column(v));
      join(clique_.row(0), owned);
      meter_.spend(4 * std::ssize(separator));
    }
  }

  void join(const BitMatrix::Word* clique, int owned) {
    std::int64_t joined = 0;
    for (int i = 0; i * 64 < owned; ++i)
      BitMatrix::for_bits(clique[i], i, [&](int row) {
        if (row < owned && !placed_[members_[row]]) rows_.unite(row, clique), ++joined;
      });
    meter_.spend(joined * rows_.words());
  }

  // Eliminates the owned vertices by minimum degree. Returns whether that saved an edge.
  bool append_by_degree(const Bag& bag, Order& order) {
    const int owned = static_cast<int>(bag.owned.size());
    const auto place = [&](int row) {
      placed_[members_[row]] = 1;
      order.push_back(members_[row]);
    };
    degree_.resize(owned);
    for (int row = 0; row < owned; ++row) degree_[row] = rows_.count(row);
    int left = bag.size;
    for (; left > bag.size - owned; --left) {
      const int best = static_cast<int>(std::ranges::min_element(degree_) - degree_.begin());
      if (degree_[best] == left) break;
      place(best);
      join(rows_.row(best), owned);
      for (int row = 0; row < owned; ++row) {
        if (!rows_.test(best, row) || placed_[members_[row]]) continue;
        rows_.clear(row, best);
        degree_[row] = rows_.count(row);
      }
      degree_[best] = bag.size + 1;
      meter_.spend(2 * owned);
    }
    for (int row = 0; row < owned; ++row)
      if (!placed_[members_[row]]) place(row);
    return left < bag.size;
  }

  // Asking the budget about memory costs a system call, which small matrices are not worth.
  static constexpr std::size_t kSmallBytes = 1 << 20;

  const Graph& graph_;
  Meter& meter_;
  EliminationForest forest_;
  std::vector<Bag> bags_;
  std::vector<char> placed_;
  std::vector<int> column_, members_, degree_;
  BitMatrix rows_, clique_;
};

}  // namespace

Order minimalise(const Graph& graph, const Order& order, const Budget& budget) {
  Meter meter(budget);
  Order best = order;
  try {
    while (!budget.exhausted()) {
      Order next;
      next.reserve(best.size());
      if (!Pass(graph, best, meter).run(next)) break;
      best = std::move(next);
    }
  } catch (const Interrupted&) {
    // The last finished pass stands.
  }
  return best;
}

}  // namespace tw
