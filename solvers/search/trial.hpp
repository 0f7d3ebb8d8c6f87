// The two searches that can be run on one minor, each on any number of threads.
#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "base/random.hpp"
#include "search/kernels.hpp"

namespace tw {

// Hunters with different seeds, one for each thread. `graph` must outlive it.
class HuntingParty {
 public:
  HuntingParty(const Graph& graph, int width, Order start, const Kernels& kernels,
               std::uint64_t seed);

  // The threads share the `work`.
  std::optional<Order> run(double work, int threads, Meter& meter);
  Order closest() const { return hunters_.empty() ? start_ : hunters_[0]->closest(); }

 private:
  const Graph& graph_;
  int width_;
  Order start_;
  const Kernels& kernels_;
  Random random_;
  std::vector<std::unique_ptr<Hunter>> hunters_;
};

// An exhaustive search with a limit on its work, and a heuristic one beside it.
class Trial {
 public:
  // `graph` must outlive it.
  Trial(const Graph& graph, int width, const Order& start, double limit, const Kernels& kernels,
        std::uint64_t seed);

  Verdict run(double work, int threads, Meter& meter);
  bool given_up() const { return left_ <= 0; }
  // After kYes.
  const Order& order() const { return order_; }

 private:
  HuntingParty party_;
  std::unique_ptr<Decider> decider_;
  double left_;
  double hunt_due_ = 0;
  Order order_;
};

}  // namespace tw
