// The step that makes larger feasible blocks from smaller ones.
//
// Take a vertex v and some feasible sets next to it that don't touch each other. Their union X with
// v is feasible if the bag N(X) + v is small enough. X is then closed to a block: for a component O
// that the bag leaves, the side of N(O) that holds X is feasible if the other components on that
// side are. exhaustive_search.hpp says why this step misses nothing.
#pragma once

#include "search/block_pool.hpp"

namespace tw::TW_ISA {

// Only reads the pool, so that each thread can have a grower of its own.
template <int W>
class alignas(64) BlockGrower {
  using Set = VertexSet<W>;

 public:
  explicit BlockGrower(const BlockPool<W>& pool) : pool_(pool) {}

  // Closes X = `inside`, of which `top` is the last eliminated vertex and `bag` its bag.
  void close(const Set& inside, const Set& bag) {
    work_ += kWords * 8;
    // A known block is already closed.
    if (pool_.contains(inside)) return;
    Set unproved;
    bool all_proved = true;
    outside_.clear();
    Set rest = pool_.everything - inside - bag;
    work_ += 40 + (2 + kWords / 2) * rest.size();
    while (!rest.empty()) {
      const Block<W> part = pool_.component(rest);
      rest -= part.inside;
      outside_.push_back(part);
      if (pool_.admits(part) && pool_.contains(part.inside)) continue;
      all_proved = false;
      unproved |= part.separator;
    }
    if (all_proved) root = bag;
    for (const Block<W>& far : outside_) {
      if (!unproved.within(far.separator)) continue;
      Proved<W> side{{pool_.everything - far.separator, far.separator}, bag - far.separator};
      for (const Block<W>& part : outside_)
        if (part.separator.within(far.separator)) side.inside -= part.inside;
      if (pool_.admits(side)) found.push_back(side);
    }
  }

  // Starts from single vertices.
  void sprout(int v) {
    if (pool_.rows[v].size() <= pool_.width) close(Set::single(v), pool_.rows[v] | Set::single(v));
  }

  // Tries `block` with each vertex of its separator and each choice of partners of lower rank.
  void grow(const Block<W>& block, int rank, Meter& meter) {
    block.separator.each([&](int v) { pool_.prefetch(block.inside | Set::single(v)); });
    partners_.clear();
    work_ += (1 + kWords) * pool_.sieve.partners(block, rank, partners_, sieve_queue_);
    Set shared;
    for (const Block<W>& partner : partners_) shared |= partner.separator;
    block.separator.each([&](int v) {
      const Set inside = block.inside | Set::single(v);
      if (shared.contains(v)) {
        choices_.clear();
        for (const Block<W>& partner : partners_)
          if (partner.separator.contains(v)) choices_.push_back(partner);
        work_ += partners_.size();
        gather(v, inside, block.separator, 0, choices_.size(), meter);
      } else if (const Set bag = (block.separator | pool_.rows[v]) - block.inside; fits(bag)) {
        close(inside, bag);
      }
    });
    meter.spend(std::exchange(work_, 0));
  }

  // A separator vertex with one neighbour beyond the block can join it at no cost. If there is one,
  // makes that step alone. Treating the block as replaced by it is a heuristic: a sibling block may
  // need that vertex in the separator. So it may lose orders, and must never be behind a "no".
  bool slide(const Block<W>& block) {
    const Set closed = block.inside | block.separator;
    int free = -1;
    block.separator.each([&](int v) { free = (pool_.rows[v] - closed).size() == 1 ? v : free; });
    work_ += (2 + kWords) * pool_.width;
    if (free >= 0)
      close(block.inside | Set::single(free), (block.separator | pool_.rows[free]) - block.inside);
    return free >= 0;
  }

  // For the caller to take.
  std::vector<Proved<W>> found;
  std::optional<Set> root;

 private:
  static constexpr int kWords = W > 0 ? W : 64;

  bool fits(const Set& bag) const { return bag.size() <= pool_.width + 1; }

  // Each neighbour of v is in the bag or in one of choices_[from, to); branches on which.
  void gather(int v, const Set& inside, Set bag, std::size_t from, std::size_t to, Meter& meter) {
    const std::size_t base = choices_.size();
    meter.spend(std::exchange(work_, 0));
    while (!root && fits(bag)) {
      const Set coverable = keep_compatible(inside, bag, from, to, base);
      from = base, to = choices_.size();
      const Set open = pool_.rows[v] - inside - bag;
      if (from == to) {
        if (fits(bag |= open)) close(inside, bag);
        break;
      }
      if (!open.within(coverable)) {
        bag |= open - coverable;
        continue;
      }
      const int u = open.first();
      for (std::size_t i = from; i < to; ++i)
        if (choices_[i].inside.contains(u))
          gather(v, inside | choices_[i].inside, bag | choices_[i].separator, from, to, meter);
      bag.insert(u);
    }
    choices_.resize(base);
  }

  // Copies to `base` on the choices that can still join, and returns the vertices in them.
  Set keep_compatible(const Set& inside, const Set& bag, std::size_t from, std::size_t to,
                      std::size_t base) {
    const Set taken = inside | bag;
    Set coverable;
    work_ += 25 + (2 + kWords) * (to - from);
    choices_.resize(std::max(choices_.size(), base + to - from));
    std::size_t end = base;
    for (std::size_t i = from; i < to; ++i)
      if (!choices_[i].inside.meets(taken) && fits(choices_[i].separator | bag)) {
        coverable |= choices_[i].inside;
        choices_[end++] = choices_[i];
      }
    choices_.resize(end);
    return coverable;
  }

  const BlockPool<W>& pool_;
  std::vector<Block<W>> partners_, choices_, outside_;
  std::vector<int> sieve_queue_;
  std::int64_t work_ = 0;
};

}  // namespace tw::TW_ISA
