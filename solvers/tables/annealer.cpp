// A run rotates random vertices of the elimination tree and accepts by the Metropolis rule. Its
// energy is the sum of a power of the tables: for the largest table too, since that alone would be
// flat almost everywhere. The results of all runs go to a pool, which combines their best parts.
#include "tables/annealer.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <stdexcept>

#include "base/elimination.hpp"
#include "preprocess/reorder.hpp"

namespace tw {
namespace {

// Temperatures are relative to the energy of the largest table. A run starts this many halvings
// below it, at random: hot runs find new shapes, and mild ones repair the present one.
constexpr double kHottest = 1, kMildest = 6;
// It then cools by this many halvings, most of them late, when only small tables still move.
constexpr double kCooling = 14;
constexpr double kLowPower = 0.5;
// Work per vertex in one run. Beyond this, more runs for the pool pay better than longer ones.
constexpr std::int64_t kLongestRun = 400'000;
// The pool starts afresh beyond this many entries of about 130 bytes.
constexpr std::size_t kPoolLimit = 1'000'000, kPoolEntryBytes = 130;

struct Summary {
  double log_largest = 0, log_total = 0;
};

Summary summarise(const RotatingTree& tree, int n) {
  Summary summary;
  for (int v = 0; v < n; ++v)
    summary.log_largest = std::max(summary.log_largest, tree.log_table(v));
  double multiple = 0;
  for (int v = 0; v < n; ++v) multiple += std::exp2(tree.log_table(v) - summary.log_largest);
  summary.log_total = summary.log_largest + std::log2(multiple);
  return summary;
}

// As many proposals as there are vertices. A table of 2^log_unit has energy equal to the
// temperature.
void sweep(RotatingTree& tree, int n, double power, double log_unit, Random& random, Meter& meter) {
  const auto energy = [&](double log_table) { return std::exp2(power * (log_table - log_unit)); };
  for (int i = 0; i < n; ++i) {
    const int v = random.below(n), p = tree.parent(v);
    if (p < 0) continue;
    const auto [risen, sunk] = tree.propose(v, meter);
    const double rise =
        energy(risen) + energy(sunk) - energy(tree.log_table(v)) - energy(tree.log_table(p));
    if (rise <= 0 || random.unit() < std::exp(-rise)) tree.accept();
  }
}

}  // namespace

Annealer::Annealer(Graph graph, LogStates logs, Goal goal, std::uint64_t seed)
    : graph_(std::move(graph)),
      logs_(std::move(logs)),
      goal_(goal),
      random_(seed),
      pool_(graph_.size(), goal, random_) {
  if (graph_.components().size() != 1 || std::ssize(logs_) != graph_.size())
    throw std::invalid_argument("annealing needs a connected graph with state counts");
  for (int v = 0; v < graph_.size(); ++v)
    if (graph_.degree(v) > graph_.degree(root_)) root_ = v;
}

// Trees with the same root have the most subtrees in common. A new root can drop fill, though,
// which helps the total when a vertex has one state, so the tree is also kept as it is.
void Annealer::remember(const Order& order, Meter& meter) {
  if (std::ranges::find(logs_, 0.0) != logs_.end())
    pool_.add(RotatingTree(graph_, logs_, order, meter), meter);
  pool_.add(RotatingTree(graph_, logs_, ending_with(graph_, order, {&root_, 1}), meter), meter);
}

void Annealer::cool(const Order& start, std::int64_t work, Meter& meter) {
  const int n = graph_.size();
  RotatingTree tree(graph_, logs_, start, meter);
  const double first_halvings = kHottest + (kMildest - kHottest) * random_.unit();
  const double first_power = kLowPower + (1 - kLowPower) * random_.unit();
  const double last_power = goal_ == Goal::kMaxTable ? 1 + random_.unit() : 1;
  const auto rank = [&](const Summary& s) {
    return std::pair(goal_ == Goal::kMaxTable ? std::round(s.log_largest * 1e9) : 0, s.log_total);
  };
  Summary best = summarise(tree, n);
  const std::int64_t begin = meter.work();
  for (double done = 0; done < 1; done = double(meter.work() - begin) / double(work)) {
    const double power = std::lerp(first_power, last_power, done * done);
    const double halvings = first_halvings + 3 * done + kCooling * std::pow(done, 6);
    sweep(tree, n, power, best.log_largest - halvings / power, random_, meter);
    meter.spend(10 * n);
    if (const Summary now = summarise(tree, n); rank(now) < rank(best)) {
      best = now;
      coolest_ = tree.order();
    }
  }
  // Even a run that ends worse as a whole has better parts.
  remember(tree.order(), meter);
}

Order Annealer::improve(const Order& start, std::int64_t work, const Budget& budget) {
  const std::vector<int> degree = elimination_forest(graph_, start).degree;
  const std::size_t n = graph_.size();
  // Two trees at a time, whose separators grow and keep spare room.
  const std::size_t tree_bytes =
      24 * std::accumulate(degree.begin(), degree.end(), std::size_t{0}) + 400 * n;
  const auto has_room = [&] { return budget.fits(tree_bytes + 4 * n * kPoolEntryBytes); };
  Meter meter(budget);
  coolest_ = start;
  try {
    const std::int64_t run = std::clamp<std::int64_t>(work, 1, kLongestRun * graph_.size());
    do {
      if (pool_.size() > kPoolLimit || !has_room()) pool_.clear();
      if (!has_room()) break;
      const std::int64_t until = std::min(work, meter.work() + 2000 * std::int64_t(pool_.size()));
      const Order from = coolest_;
      do cool(from, run, meter);
      while (meter.work() < until);
      remember(coolest_, meter);
      coolest_ = pool_.best_order(meter);
    } while (meter.work() < work);
  } catch (const Interrupted&) {
    pool_.clear();
  }
  return coolest_;
}

}  // namespace tw
