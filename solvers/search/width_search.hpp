// The native search on one connected graph: it shares the work between a hunt for narrower orders,
// contraction recursion at the lower bound, and the exhaustive search of the whole graph.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "search/minor_search.hpp"

namespace tw {

struct Findings {
  std::optional<Order> order;
  // If there are branch sets, their minor has treewidth at least `lower`.
  int lower = -1;
  std::optional<BranchSets> branch_sets;
};

class WidthSearch {
 public:
  // Throws std::invalid_argument unless the graph is connected and `order` is an order of it.
  WidthSearch(Graph graph, Order order, std::uint64_t seed, int threads, SearchSettings settings);
  WidthSearch(const WidthSearch&) = delete;

  // Searches for about `work`, until it has a narrower order or a lower bound above
  // `floor`. With `decide`, orders wider than `floor` are not looked for. If memory runs short, it
  // stops the budget.
  Findings advance(int floor, bool decide, std::int64_t work, const Budget& budget);
  void offer(Order order);
  // Roughly the work of the longest step, which `advance` finishes however little it is given.
  double contraction_work(int floor) const;
  // Frees all but the best order.
  void release();

 private:
  void aim(int floor, bool decide, Meter& meter);
  void consider_whole(double spent, Meter& meter);
  bool hunt_is_due() const;
  void take_turn(Findings& findings, Meter& meter);
  void hunt(double work, int threads, Findings& findings, Meter& meter);
  void recurse(double work, int threads, Findings& findings, Meter& meter);
  void try_whole(double work, Findings& findings, Meter& meter);
  const Kernels& kernels() const { return kernels_for(graph_.size(), settings_.kernels); }
  const Graph& base() const { return coarse_ ? coarse_->graph : graph_; }

  Graph graph_;
  Order order_;
  int upper_;
  Random random_;
  int threads_;
  SearchSettings settings_;
  std::optional<Quotient> coarse_;
  std::optional<MinorSearch> minors_;
  // These three aim at `target_`: one below the best order, or the width to be decided.
  int target_ = -1;
  std::optional<HuntingParty> party_;
  Forecaster forecaster_;
  std::optional<Trial> whole_;
  double hunted_ = 0, recursed_ = 0, hunted_at_success_ = 0, next_forecast_ = 0;
  int last_obstruction_ = 0;  // its size
};

}  // namespace tw
