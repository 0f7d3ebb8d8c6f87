// The native search on one connected graph: it shares the work between a hunt for narrower orders,
// contraction recursion at the lower bound, and the exhaustive search of the best suspect.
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

  // Searches for about `work` on each thread, until it has a narrower order or a lower bound above
  // `floor`. With `decide`, orders wider than `floor` are not looked for. If memory runs short, it
  // stops the budget.
  Findings advance(int floor, bool decide, std::int64_t work, const Budget& budget);
  void offer(Order order);
  // Frees all but the best order.
  void release();

 private:
  // What one thread works on.
  struct Lane {
    std::unique_ptr<Hunter> hunter;
    std::optional<MinorSearch> minors;
    std::optional<Quotient> best;  // the smallest suspect that it has reached
    std::optional<Order> order;
    Verdict verdict = Verdict::kUnknown;
    std::int64_t hunted = 0, explored = 0;
  };
  // The exhaustive search of a suspect.
  struct Trial {
    Quotient minor;
    std::unique_ptr<Decider> decider;
    std::unique_ptr<Hunter> hunter;
    std::int64_t spent = 0;
  };

  void aim(int floor, bool decide, Meter& meter);
  void explore(std::int64_t work, Findings& findings, Meter& meter);
  void run_lane(Lane& lane, std::int64_t work, Meter& meter);
  void consider(const Quotient& suspect);
  void prove(std::int64_t work, Findings& findings, Meter& meter);
  void report_obstruction(const Quotient& minor, Findings& findings);
  void report_fitting(const Order& order, Findings& findings);
  const Graph& base() const { return coarse_ ? coarse_->graph : graph_; }

  Graph graph_;
  Order order_;
  int upper_;
  Random random_;
  int threads_;
  SearchSettings settings_;
  int floor_ = -1, hunted_width_ = -1;
  std::optional<Quotient> coarse_;
  std::vector<Lane> lanes_;
  std::unique_ptr<Trial> trial_;
  std::optional<Quotient> waiting_;
  // Work at the present floor.
  std::int64_t explored_ = 0, proved_ = 0;
};

}  // namespace tw
