#include "anytime/methods.hpp"

#include <cmath>

#include "anytime/dissection.hpp"
#include "anytime/path_annealer.hpp"
#include "anytime/sweep.hpp"
#include "anytime/tree_annealer.hpp"
#include "base/elimination.hpp"
#include "heuristics/greedy.hpp"
#include "heuristics/minimalise.hpp"

namespace tw {
namespace {

class Attempt {
 public:
  Attempt(const Region& region, std::int64_t work, Random& random, Meter& meter)
      : torso_(region.torso),
        present_(region.order),
        width_(region.quality.width),
        work_(work),
        random_(random),
        meter_(meter) {}

  Order greedy() {
    const auto rule = static_cast<Greedy>(random_.below(3));
    const GreedyLimits limits{torso_.size(), random_.below(2) * work_};
    return polish(*greedy_attempt(torso_, rule, random_.next(), limits, meter_));
  }

  Order dissection() { return polish(dissect(torso_, present_, random_, meter_)); }

  Order sweep() {
    const auto affordable = work_ / (100 * torso_.size() + 15 * std::ssize(torso_.edges()));
    const int smoothings = static_cast<int>(std::min<double>(affordable, between(10, 300)));
    return path(sweep_order(torso_, smoothings, random_, meter_), between(.05, 1.5));
  }

  Order path() { return path(straighten(torso_, present_, meter_), between(.03, 1)); }

  Order tree() {
    const double heat = between(1, 16), steep = between(3, 12);
    const Schedule schedule{heat, 0.4, steep, steep * 1.5, work_};
    return minimal(anneal_tree(torso_, present_, schedule, random_, meter_));
  }

  Order exact() { return present_; }

 private:
  double between(double low, double high) { return low * std::pow(high / low, random_.unit()); }
  Order minimal(const Order& order) { return minimalise_metered(torso_, order, meter_); }

  Order path(const Order& start, double heat) {
    const double scale = torso_.size() / 100.0, steep = between(1, 6);
    const Schedule schedule{heat * scale, 0.01 * scale, steep, steep + 6, work_ * 3 / 4};
    return polish(anneal_path(torso_, start, schedule, random_, meter_));
  }

  // A fresh decomposition competes with one that has been annealed, so it gets a cool run too.
  Order polish(const Order& order) {
    Order result = minimal(order);
    if (torso_.size() > kLargestTree || order_width(torso_, result) > width_ * 1.25 + 2)
      return result;
    return minimal(anneal_tree(torso_, result, {1.5, 0.3, 8, 16, work_ / 4}, random_, meter_));
  }

  const Graph& torso_;
  const Order& present_;
  int width_;
  std::int64_t work_;
  Random& random_;
  Meter& meter_;
};

}  // namespace

Order redecompose(const Region& region, Method method, std::int64_t work, Random& random,
                  Meter& meter) {
  Attempt attempt(region, work, random, meter);
  switch (method) {
    case Method::kGreedy:
      return attempt.greedy();
    case Method::kDissection:
      return attempt.dissection();
    case Method::kSweep:
      return attempt.sweep();
    case Method::kPath:
      return attempt.path();
    case Method::kTree:
      return attempt.tree();
    default:
      return attempt.exact();
  }
}

}  // namespace tw
