// Contraction recursion, after Tamaki (2023): decides a width by searching among the contractions
// of a graph, so that the exhaustive search runs only on small ones.
//
// A contraction that exceeds the width settles the question. One that is within it gives an order
// that nearly fits the graph one step up. So the search walks a stack of contractions. It climbs
// while the heuristic search can repair the order. A graph where that fails is a suspect, and from
// a suspect it descends along other edges, to ever smaller suspects. An edge whose contraction was
// found to be within the width is spared from then on, since contracting more cannot undo that.
//
// Suspicion proves nothing: "no" comes only from the exhaustive search, and "yes" with an order.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "base/budget.hpp"
#include "base/random.hpp"
#include "search/contraction_stack.hpp"

namespace tw {

class MinorSearch {
 public:
  // `base` must be connected, and outlive this object.
  MinorSearch(const Graph& base, int width, std::uint64_t seed, const SearchSettings& settings);

  // Goes on for about `work` more. After Interrupted, the object must be dropped.
  Verdict run(std::int64_t work, Meter& meter);
  // Turns to a larger width, starting from the contractions made so far.
  void raise(int width);
  // Goes on from a contraction that is believed to exceed the width.
  void restart_at(const std::vector<int>& part, Meter& meter);

  int width() const { return width_; }
  // After kYes, an order of the base graph within the width.
  const Order& order() const { return fitting_->order; }
  // After kNo, a contraction that exceeds the width.
  const Quotient& obstruction() const { return *obstruction_; }
  // A suspect that could be contracted no further, but was too hard to decide in passing.
  std::optional<Quotient> take_candidate() { return std::exchange(candidate_, std::nullopt); }
  // Makes the heuristic search try harder, after it missed an order.
  void distrust();

 private:
  // A place on the stack, with an order of its leaders.
  struct Station {
    int depth;
    Order order;
  };
  struct Spared {
    Edge edge;  // of the base graph
    int depth;  // from which on it is spared
  };

  void start_over(Meter& meter);
  void climb(Meter& meter);
  void descend(Meter& meter);
  void reach_bottom(const Quotient& minor, Meter& meter);
  bool test(const Quotient& minor, int depth, const Order& start, double share, Meter& meter);
  Verdict try_to_decide(const Quotient& minor, int depth, Meter& meter);
  void accept(int depth, Order order);
  void spare_critical_edges(const Quotient& minor, int depth, const Order& order);
  int extend(const Quotient& top, ContractionPlan plan, Meter& meter);
  Quotient at(int depth, Meter& meter) const;
  const Kernels& kernels(const Graph& graph) const;

  const Graph& base_;
  int width_;
  SearchSettings settings_;
  Random random_;
  ContractionStack stack_;
  std::vector<Station> suspects_;   // each deeper than the last, with the order that came closest
  std::optional<Station> fitting_;  // below all suspects, and within the width
  std::vector<Spared> spared_;
  std::optional<Quotient> obstruction_, candidate_;
  int stride_ = 1;  // unsafe steps in the next move, up or down
  int dives_ = 0;
  double effort_ = 1;
  // The exhaustive search gets a share of the work, saved up for ever longer attempts.
  double savings_ = 0, attempt_ = 0;
};

}  // namespace tw
