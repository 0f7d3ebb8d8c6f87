// The exact decision: lists every small feasible block, from the bottom up, until a root appears or
// none is left. Every "no" of the native search comes from here. It is positive-instance driven,
// like Tamaki (2017), but needs no outbound blocks, and keeps only small blocks like Tamaki (2019).
//
// Why no answer is missed. If the treewidth is within the width, some minimal triangulation is, and
// it has a maximal clique that leaves only small components (2|C| + |N(C)| <= n). Root its clique
// tree there. Let T be the block under a clique K, or all vertices for the root, and suppose that
// the components of T - K have been found. If there are none, K = N[v] for any v in T. Otherwise
// let C be the one grown last, and v a vertex of N(C) inside T. K is a potential maximal clique, so
// each of its vertices is next to v or to a component next to v. BlockGrower therefore builds the
// bag K from C, v and partners grown earlier, and closes it to T.
//
// It skips that closing if the union X is already a known block. Then K - v has another full
// component. If that lies outside T, then X = T. If not, the smaller bag K - v also leaves only
// found blocks in T, and the same argument applies to it.
//
// In a symmetric graph, all images of the blocks of one size are added before any is grown, and all
// serve as partners. Then one block of each orbit is enough to grow: some automorphism takes the
// largest component of T - K to it, so an image of T is found, and with it T.
#pragma once

#include "search/block_grower.hpp"

namespace tw::TW_ISA {

template <int W>
class ExhaustiveSearch final : public Decider {
 public:
  ExhaustiveSearch(const Graph& graph, int width)
      : pool_(graph, width, true),
        symmetries_(some_automorphisms(graph)),
        by_size_(graph.size() + 1) {
    growers_.emplace_back(pool_);
  }

  Verdict run(std::int64_t work, int threads, Meter& meter) override {
    const std::int64_t end = meter.work() + work;
    for (; sprouted_ < pool_.vertex_count() && !root_; ++sprouted_) {
      growers_[0].sprout(sprouted_);
      collect(growers_[0]);
      meter.spend(4 * pool_.vertex_count());
    }
    while (!root_) {
      // Growing makes only larger blocks, so a size is complete when its turn comes.
      while (done_ == by_size_[size_].size()) {
        if (++size_ == by_size_.size()) return Verdict::kNo;
        done_ = 0;
        if (!symmetries_.empty()) keep_one_of_each_orbit(meter);
      }
      if (meter.work() >= end) return Verdict::kUnknown;
      const int left = static_cast<int>(by_size_[size_].size() - done_);
      const bool together = threads > 1 && left >= kLeastShared * threads;
      const int count = std::min(left, together ? kSharedBatch * threads : kBatch);
      make_room(meter);
      together ? grow_together(count, threads, meter) : grow_alone(count, meter);
      done_ += count;
      rank_ += count;
    }
    return Verdict::kYes;
  }

  Order order() const override { return pool_.order_from(*root_); }

 private:
  // Blocks between two looks at the work limit.
  static constexpr int kBatch = 32;
  // Blocks for each thread: enough to pay for starting it, and few enough that not many results are
  // found twice before they are pooled.
  static constexpr int kLeastShared = 64;
  static constexpr int kSharedBatch = 1024;
  // Blocks are numbered by ints.
  static constexpr int kMostBlocks = 2'000'000'000;

  const Proved<W>& pending(int i) const { return pool_[by_size_[size_][done_ + i]]; }

  // Lets a pending block serve as a partner, unless its whole orbit already does.
  void file(int i) {
    if (symmetries_.empty()) pool_.sieve.insert(pending(i), rank_ + i);
  }

  void keep_one_of_each_orbit(Meter& meter) {
    SetTable<W> seen;
    std::vector<Proved<W>> orbit;
    std::vector<int> kept;
    for (int first : by_size_[size_]) {
      if (!seen.insert(pool_[first].inside)) continue;
      kept.push_back(first);
      for (orbit.push_back(pool_[first]); !orbit.empty();) {
        const Proved<W> block = orbit.back();
        orbit.pop_back();
        pool_.add(block);
        pool_.sieve.insert(block, rank_ - 1);
        for (const Permutation& map : symmetries_)
          if (const VertexSet<W> inside = block.inside.image(map); seen.insert(inside))
            orbit.push_back({{inside, block.separator.image(map)}, block.top.image(map)});
        meter.spend(400);
        make_room(meter);
      }
    }
    by_size_[size_] = std::move(kept);
  }

  void grow_alone(int count, Meter& meter) {
    for (int i = 0; i < count && !root_; ++i) {
      growers_[0].grow(pending(i), rank_ + i, meter);
      file(i);
      collect(growers_[0]);
    }
  }

  // Ranks make each block see just the partners that it would see in grow_alone.
  void grow_together(int count, int threads, Meter& meter) {
    while (static_cast<int>(growers_.size()) < threads) growers_.emplace_back(pool_);
    for (int i = 0; i < count; ++i) file(i);
    std::atomic<int> next{0};
    std::atomic<std::int64_t> work{0};
    in_parallel(threads, [&](int thread) {
      Meter own(meter.budget());
      for (int from; (from = next.fetch_add(kBatch)) < count;)
        for (int i = from; i < std::min(count, from + kBatch); ++i)
          growers_[thread].grow(pending(i), rank_ + i, own);
      work += own.work();
    });
    for (BlockGrower<W>& grower : growers_) collect(grower);
    meter.spend(work);
  }

  void collect(BlockGrower<W>& grower) {
    const int before = pool_.size();
    for (const Proved<W>& block : grower.found) pool_.prefetch(block.inside);
    for (const Proved<W>& block : grower.found) pool_.add(block);
    grower.found.clear();
    for (int i = before; i < pool_.size(); ++i) by_size_[pool_[i].inside.size()].push_back(i);
    if (grower.root) root_ = grower.root;
  }

  // All else grows in small steps, which the budget's own polling catches.
  void make_room(Meter& meter) {
    if (pool_.size() > kMostBlocks) throw std::bad_alloc();
    pool_.make_room(pool_.size() / 16, meter);
  }

  BlockPool<W> pool_;
  std::vector<Permutation> symmetries_;
  std::vector<BlockGrower<W>> growers_;
  std::vector<std::vector<int>> by_size_;
  std::size_t size_ = 0, done_ = 0;
  int sprouted_ = 0, rank_ = 0;
  std::optional<VertexSet<W>> root_;
};

}  // namespace tw::TW_ISA
