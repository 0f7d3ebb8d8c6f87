// The heuristic search for an order within a width.
//
// Annealing soon gets all but a few bags within the width. The parts of its tree that hang from
// those bags are feasible sets, and go into a pool. The step of the exact search then grows them,
// the largest first, which repairs the rest or joins parts that different rounds found. This is the
// dynamic program over potential maximal cliques, run only on the ones that look promising.
#pragma once

#include "search/annealer.hpp"
#include "search/block_grower.hpp"

namespace tw::TW_ISA {

// A pool of feasible sets of any size, grown largest first.
template <int W>
class Nursery {
  using Set = VertexSet<W>;

 public:
  Nursery(const Graph& graph, int width)
      : pool_(graph, width, false), grower_(pool_), queue_(graph.size() + 1) {}

  int size() const { return pool_.size(); }
  bool solved() const { return grower_.root.has_value(); }
  Order order() const { return pool_.order_from(*grower_.root); }

  void drop_waiting() {
    for (std::vector<int>& waiting : queue_) waiting.clear();
  }

  // Adds the feasible subtrees of the order's elimination tree.
  void plant(const Graph& graph, const Order& order, Meter& meter) {
    const auto [parent, degree] = elimination_forest(graph, order);
    std::vector<Block<W>> subtree(graph.size());
    std::vector<char> blocked(graph.size(), false);
    for (int v : order) {
      if (blocked[v] || degree[v] > pool_.width) {
        if (parent[v] >= 0) blocked[parent[v]] = true;
        continue;
      }
      Block<W>& own = subtree[v];
      own.inside.insert(v);
      own.separator = (own.separator | pool_.rows[v]) - own.inside;
      grower_.close(own.inside, own.separator | Set::single(v));
      if (solved()) return;
      grower_.found.push_back({own, Set::single(v)});
      collect();
      subtree[parent[v]].inside |= own.inside;
      subtree[parent[v]].separator |= own.separator;
      meter.spend(200);
    }
  }

  // Returns whether any block still waits.
  bool grow(std::int64_t work, bool sliding, Random& random, Meter& meter) {
    for (const std::int64_t end = meter.work() + work; !solved() && meter.work() < end;) {
      while (best_ >= 0 && queue_[best_].empty()) --best_;
      if (best_ < 0) return false;
      std::vector<int>& waiting = queue_[best_];
      std::swap(waiting.back(), waiting[random.below(static_cast<int>(waiting.size()))]);
      const int next = waiting.back();
      waiting.pop_back();
      if (!sliding || !grower_.slide(pool_[next])) grower_.grow(pool_[next], 1, meter);
      meter.spend(200 * collect());
    }
    return true;
  }

 private:
  int collect() {
    const int before = pool_.size();
    for (const Proved<W>& block : grower_.found) pool_.add(block);
    grower_.found.clear();
    for (int i = before; i < pool_.size(); ++i) {
      const int size = pool_[i].inside.size();
      pool_.sieve.insert(pool_[i], 0);
      queue_[size].push_back(i);
      best_ = std::max(best_, size);
    }
    return pool_.size() - before;
  }

  BlockPool<W> pool_;
  BlockGrower<W> grower_;
  std::vector<std::vector<int>> queue_;
  int best_ = -1;
};

template <int W>
class OrderHunt final : public Hunter {
 public:
  OrderHunt(const Graph& graph, int width, const Order& start, std::uint64_t seed)
      : graph_(graph),
        width_(width),
        rows_(adjacency_rows<W>(graph)),
        random_(seed),
        annealer_(rows_, width, start, random_.next()),
        closest_(start),
        least_excess_(annealer_.excess()) {}

  std::optional<Order> run(std::int64_t work, Meter& meter) override {
    for (const std::int64_t end = meter.work() + work; meter.work() < end;) {
      if (growth_due_ <= 0) begin_round(meter);
      if (annealer_.within_width()) return annealer_.order();
      const std::int64_t before = meter.work();
      const bool waiting =
          nursery_->grow(std::min(growth_due_, end - before), sliding_, random_, meter);
      if (nursery_->solved()) return nursery_->order();
      growth_due_ = waiting ? growth_due_ - (meter.work() - before) : 0;
    }
    return std::nullopt;
  }

  Order closest() const override { return closest_; }

 private:
  bool toss() { return random_.below(2); }

  // The first round only repairs the given order, which may be all but right. Each choice that a
  // toss makes helps on some graphs and hurts on others.
  void begin_round(Meter& meter) {
    const int sweeps = static_cast<int>(sweeps_);
    if (nursery_) {
      if (toss()) annealer_.reset(closest_);
      const double range = tuning::kCoolestStart / tuning::kHottestStart;
      annealer_.cool(tuning::kHottestStart * std::pow(range, random_.unit()), sweeps, meter);
      sweeps_ = std::min(sweeps_ * tuning::kSweepGrowth, tuning::kMostSweeps);
    }
    if (annealer_.within_width()) return;
    const Order order = annealer_.order();
    if (annealer_.excess() <= least_excess_) least_excess_ = annealer_.excess(), closest_ = order;
    if (!nursery_ || nursery_->size() > kMostBlocks) nursery_.emplace(graph_, width_);
    if (toss()) nursery_->drop_waiting();
    sliding_ = toss();
    nursery_->plant(graph_, order, meter);
    const double share = toss() ? tuning::kGrowthShare : tuning::kLesserGrowthShare;
    growth_due_ =
        static_cast<std::int64_t>(share * Annealer<W>::kMoveWork * sweeps * graph_.size());
  }

  static constexpr int kMostBlocks = tuning::kMostPooledBlocks / (W == 0 ? 32 : W > 8 ? W / 8 : 1);

  const Graph& graph_;
  int width_;
  std::vector<VertexSet<W>> rows_;
  Random random_;
  Annealer<W> annealer_;
  std::optional<Nursery<W>> nursery_;
  Order closest_;
  int least_excess_;
  double sweeps_ = tuning::kFirstSweeps;
  std::int64_t growth_due_ = 0;
  bool sliding_ = false;
};

}  // namespace tw::TW_ISA
