// Large neighbourhood search. A step cuts out the region around one of the widest bags, decomposes
// its torso anew, and keeps the result unless it is worse. Which method and which size of region
// pay differs from graph to graph and over a run, so work is shared among them by their recent gain
// for each unit of work.
#include "anytime/anytime_search.hpp"

#include <algorithm>
#include <cmath>

#include "base/elimination.hpp"

namespace tw {
namespace {

constexpr int kRegionGrowth = 4;

}  // namespace

AnytimeSearch::AnytimeSearch(Graph graph, Order order, std::uint64_t seed)
    : graph_(std::move(graph)),
      random_(seed),
      width_(order_width(graph_, order)),
      start_(std::move(order)) {
  add_arms();
}

void AnytimeSearch::add_arms() {
  const int n = graph_.size();
  for (int size = n; size == n || size > 2 * width_; size /= kRegionGrowth) {
    for (Method method :
         {Method::kTree, Method::kSweep, Method::kPath, Method::kDissection, Method::kGreedy}) {
      if (method == Method::kTree && size > kLargestTree) continue;
      arms_.push_back({method, size, 1e3 * size});
    }
    if (size == 0) break;
  }
}

void AnytimeSearch::offer(Order order) {
  const int width = order_width(graph_, order);
  if (width >= width_) return;
  width_ = width;
  start_ = std::move(order);
  decomposition_.reset();
}

std::optional<Order> AnytimeSearch::improve(int floor, std::int64_t work, const Budget& budget) {
  if (width_ <= std::max(floor, 0)) return std::nullopt;
  const int before = width_;
  Meter meter(budget);
  const std::int64_t spent_before = spent_;
  credit_ += work;
  try {
    if (!decomposition_) {
      quality_ = decomposition_.emplace(graph_, start_, meter).quality(meter);
      start_ = Order();
    }
    while (meter.work() < credit_ && width_ > floor) {
      step(meter);
      spent_ = spent_before + meter.work();
    }
  } catch (const Interrupted&) {
    // Only the step in hand is lost.
  }
  credit_ = std::min<std::int64_t>(credit_ - meter.work(), 0);
  if (width_ == before) return std::nullopt;
  return decomposition_->order();
}

std::int64_t AnytimeSearch::work_for(const Region& region) {
  const double size = region.torso.size();
  const double least = 2e4 * size,
               most = std::max(least, std::min(spent_ * .25, 3e3 * size * size));
  return static_cast<std::int64_t>(least * std::pow(most / least, std::sqrt(random_.unit())));
}

void AnytimeSearch::step(Meter& meter) {
  Arm& arm = *std::ranges::min_element(arms_, {}, &Arm::turn);
  const std::int64_t start = meter.work();
  const int size = static_cast<int>(arm.region_size * (0.5 + random_.unit()));
  const Region region = decomposition_->region(std::max(size, width_ + 8), random_, meter);
  const Order order = redecompose(region, arm.method, work_for(region), random_, meter);
  decomposition_->offer(region, order, meter);
  const Quality before = std::exchange(quality_, decomposition_->quality(meter));
  width_ = quality_.width;
  reward(arm, std::max(0.0, before.soft_width() - quality_.soft_width()),
         static_cast<double>(meter.work() - start));
}

void AnytimeSearch::reward(Arm& arm, double gain, double work) {
  const double keep = std::exp(-work / (0.5 * static_cast<double>(spent_) + work));
  for (Arm& other : arms_) other.gain *= keep, other.work *= keep;
  arm.gain += gain, arm.work += work;
  const auto rate = [](const Arm& a) { return a.gain / (a.work + 1); };
  const double best = rate(std::ranges::max(arms_, {}, rate));
  arm.turn += work / (1 + (best > 0 ? 4 * rate(arm) / best : 0));
}

}  // namespace tw
