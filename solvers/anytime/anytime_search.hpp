// Narrower and narrower orders of a graph too large to solve, for as long as it is given work.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "anytime/decomposition.hpp"
#include "anytime/methods.hpp"

namespace tw {

// The same seed and the same calls give the same orders, unless a budget cuts a call short.
class AnytimeSearch {
 public:
  // Throws std::invalid_argument unless `order` lists every vertex once.
  AnytimeSearch(Graph graph, Order order, std::uint64_t seed);
  AnytimeSearch(const AnytimeSearch&) = delete;

  // Searches for about `work` units, or until the width is `floor`. Returns an order if it is
  // narrower than all before. A step is never split, so a call may overrun by a fraction of all the
  // work so far; later calls make up for it.
  std::optional<Order> improve(int floor, std::int64_t work, const Budget& budget);
  // Goes on from `order` if it is narrower than the search's own.
  void offer(Order order);
  int width() const { return width_; }

 private:
  // A method on regions of one size, and what it has lately achieved.
  struct Arm {
    Method method;
    int region_size;
    double turn = 0;  // the arm with the earliest goes next
    double gain = 0, work = 0;
  };

  void add_arms();
  void step(Meter& meter);
  std::int64_t work_for(const Region& region);
  void reward(Arm& arm, double gain, double work);

  Graph graph_;
  Random random_;
  int width_;
  // The order to start from, until it has been turned into the decomposition.
  Order start_;
  std::optional<Decomposition> decomposition_;
  Quality quality_;
  std::vector<Arm> arms_;
  std::int64_t spent_ = 0, credit_ = 0;
};

}  // namespace tw
