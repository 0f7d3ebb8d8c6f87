// The connected sets proved feasible for a width, each with the step that proved it.
//
// A connected set C is feasible if its vertices can be eliminated first without a bag of more than
// width + 1 vertices. If every component left by some bag of that size is feasible, the treewidth
// is at most the width; that bag is the root.
#pragma once

#include "search/block_sieve.hpp"
#include "search/set_table.hpp"

namespace tw::TW_ISA {

// A feasible set. `top` with the separator fits in a bag, and the components of inside - top were
// proved feasible before.
template <int W>
struct Proved : Block<W> {
  VertexSet<W> top;
};

template <int W>
class BlockPool {
  using Set = VertexSet<W>;

 public:
  // With `small_only`, only sets C with 2|C| + |N(C)| <= n are kept.
  BlockPool(const Graph& graph, int width, bool small_only)
      : width(width),
        rows(adjacency_rows<W>(graph)),
        sieve(graph.size(), width),
        size_limit_(small_only ? graph.size() : 2 * graph.size()) {
    for (int v = 0; v < graph.size(); ++v) everything.insert(v);
  }

  int vertex_count() const { return static_cast<int>(rows.size()); }
  int size() const { return static_cast<int>(proved_.size()); }
  const Proved<W>& operator[](int i) const { return proved_[i]; }

  bool admits(const Block<W>& block) const {
    return 2 * block.inside.size() + block.separator.size() <= size_limit_;
  }
  bool contains(const Set& inside) const { return known_.contains(inside); }
  void prefetch(const Set& inside) const { known_.prefetch(inside); }
  void add(const Proved<W>& block) {
    if (known_.insert(block.inside)) proved_.push_back(block);
  }

  // The component of `region` that holds its first vertex, with its neighbours.
  Block<W> component(const Set& region) const {
    const int start = region.first();
    Set inside = Set::single(start), reach = rows[start];
    for (Set fresh = reach & region; !fresh.empty(); fresh = (reach & region) - inside) {
      inside |= fresh;
      fresh.each([&](int v) { reach |= rows[v]; });
    }
    return {inside, reach - inside};
  }

  // The order that the steps spell out below `root`.
  Order order_from(const Set& root) const {
    Order order;
    SetTable<W> needed;
    const auto unfold = [&](const Set& inside, const Set& top) {
      top.each([&](int v) { order.push_back(v); });
      for (Set rest = inside - top; !rest.empty();) {
        const Set child = component(rest).inside;
        needed.insert(child);
        rest -= child;
      }
    };
    unfold(everything, root);
    for (int i = size() - 1; i >= 0; --i)
      if (needed.contains(proved_[i].inside)) unfold(proved_[i].inside, proved_[i].top);
    std::reverse(order.begin(), order.end());
    return order;
  }

  void make_room(int more, Meter& meter) { known_.make_room(more, meter); }

  const int width;
  const std::vector<Set> rows;
  Set everything;
  // The searches decide when a block may serve as a partner.
  BlockSieve<W> sieve;

 private:
  int size_limit_;
  SetTable<W> known_;
  std::deque<Proved<W>> proved_;
};

}  // namespace tw::TW_ISA
