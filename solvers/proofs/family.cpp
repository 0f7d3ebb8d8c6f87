// This follows src/tw_exact/verifier/search.py step for step, and uses its terms; the argument for
// both is in docs/certificates.md. It shares no algorithm with the search that found the bound, so
// it also stands between a fault there and a certificate.
#include "proofs/family.hpp"

#define TW_ISA proofs
#include "search/set_table.hpp"

namespace tw {
namespace proofs {
namespace {

// Roughly what the verifier's steps take under CPython 3.11, in nanoseconds.
constexpr double kSetCost = 8000;
constexpr double kSetCostPerVertex = 450;
constexpr double kUnionCost = 2500;
constexpr double kHubCost = 100;
constexpr double kPairCost = 100;
constexpr double kCandidateCost = 300;
constexpr double kColumnCostPerBit = 0.012;
// About how many times faster the same steps are here, for the meter.
constexpr double kSpeedUp = 20;
// Memory is asked for once in this many sets, with room for every table to double.
constexpr std::int64_t kSetsPerMemoryCheck = 4096;
constexpr int kCopiesPerSet = 8;
// Beyond this, the single vertices alone would take the verifier minutes and gigabytes.
constexpr std::size_t kMostVertices = 20'000;

struct Finished {
  Rehearsal::Outcome outcome;
};

template <int W>
class Family {
  using Set = VertexSet<W>;
  struct Member {
    Set inside, boundary;
  };
  // The index keeps a few words of each column side by side, so most blocks are left early.
  using Bits = VertexSet<8>;
  static constexpr int kBlock = 512;
  struct Block {
    Bits present;
    std::vector<Bits> in_cover, in_boundary;
  };

 public:
  Family(const Graph& graph, const std::vector<int>& root, int width, double most_seconds,
         const Budget& budget)
      : size_(graph.size()),
        width_(width),
        most_cost_(most_seconds * 1e9),
        meter_(budget),
        around_(adjacency_rows<W>(graph)),
        by_size_(size_ + 1) {
    for (int v : root) root_.insert(v);
    for (int v = 0; v < size_; ++v) {
      around_[v].insert(v);
      everything_.insert(v);
    }
  }

  Rehearsal close() {
    Rehearsal::Outcome outcome = Rehearsal::Outcome::kProved;
    try {
      extend({}, everything_ - root_, {});
      for (const std::vector<Member>& layer : by_size_)
        for (const Member& member : layer) meet(member);
    } catch (const Finished& finished) {
      outcome = finished.outcome;
    } catch (const Interrupted&) {
      outcome = Rehearsal::Outcome::kStopped;
    }
    return {outcome, sets_, cost_ / 1e9};
  }

 private:
  void spend(double cost) {
    cost_ += cost;
    if (cost_ > most_cost_) throw Finished{Rehearsal::Outcome::kTooCostly};
    meter_.spend(1 + static_cast<std::int64_t>(cost / kSpeedUp));
  }

  void meet(const Member& member) {
    extend(member, member.boundary - root_, candidates(member));
    enter(member);
  }

  void extend(const Member& joined, const Set& hubs, const std::vector<Member>& others) {
    spend(kUnionCost + kHubCost * hubs.size() + kPairCost * others.size());
    const Set cover = joined.inside | joined.boundary;
    const int largest = joined.inside.size() + width_;
    hubs.each([&](int hub) {
      const Set grown = cover | around_[hub];
      if (grown.size() <= largest && covers_.insert(grown)) add(grown);
    });
    std::vector<Member> partners;
    for (const Member& other : others) {
      if (other.inside.meets(cover) || !other.boundary.meets(hubs)) continue;
      const Set boundary = joined.boundary | other.boundary;
      if (boundary.size() > width_) continue;
      extend({joined.inside | other.inside, boundary}, hubs & other.boundary, partners);
      partners.push_back(other);
    }
  }

  void add(const Set& cover) {
    spend(kSetCost + kSetCostPerVertex * size_);
    Set inside;
    (cover - root_).each([&](int v) {
      if (around_[v].within(cover)) inside.insert(v);
    });
    const Set boundary = cover - inside;
    // In the second case the rest fits in one bag, so the verifier would come to the first.
    if (boundary.within(root_) || size_ - inside.size() <= width_)
      throw Finished{Rehearsal::Outcome::kDisproved};
    if (++sets_ % kSetsPerMemoryCheck == 0 &&
        !meter_.budget().fits(sets_ * kCopiesPerSet * (sizeof(Set) + size_ / 8)))
      throw Finished{Rehearsal::Outcome::kTooCostly};
    by_size_[inside.size()].push_back({inside, boundary});
  }

  void enter(const Member& member) {
    const int bit = met_.size() % kBlock;
    if (bit == 0) blocks_.push_back({{}, std::vector<Bits>(size_), std::vector<Bits>(size_)});
    Block& block = blocks_.back();
    block.present.insert(bit);
    (member.inside | member.boundary).each([&](int v) { block.in_cover[v].insert(bit); });
    member.boundary.each([&](int v) { block.in_boundary[v].insert(bit); });
    met_.push_back(member);
  }

  std::vector<Member> candidates(const Member& member) {
    std::vector<int> mine, rest;
    member.inside.each([&](int v) { mine.push_back(v); });
    (everything_ - member.inside - member.boundary).each([&](int v) { rest.push_back(v); });
    const std::size_t groups = width_ - member.boundary.size() + 1;
    std::vector<Member> found;
    for (std::size_t b = 0; b < blocks_.size(); ++b) {
      Bits clear = blocks_[b].present, any;
      for (int v : mine) clear -= blocks_[b].in_cover[v];
      if (clear.empty()) continue;
      for (std::size_t group = 0; group < groups; ++group) {
        Bits missing = clear;
        for (std::size_t i = group; i < rest.size(); i += groups)
          missing -= blocks_[b].in_boundary[rest[i]];
        any |= missing;
      }
      any.each([&](int bit) { found.push_back(met_[b * kBlock + bit]); });
    }
    spend(kColumnCostPerBit * met_.size() * (mine.size() + rest.size()) +
          kCandidateCost * found.size());
    return found;
  }

  const int size_, width_;
  const double most_cost_;
  Meter meter_;
  std::vector<Set> around_;
  Set root_, everything_;
  SetTable<W> covers_;
  std::vector<std::vector<Member>> by_size_;
  std::vector<Member> met_;
  std::vector<Block> blocks_;
  std::int64_t sets_ = 0;
  double cost_ = 0;
};

}  // namespace
}  // namespace proofs

Rehearsal rehearse_search(const Graph& graph, const std::vector<int>& root, int width,
                          double most_seconds, const Budget& budget) {
  const std::size_t n = graph.size();
  if (n > proofs::kMostVertices || !budget.fits(n * n / 8))
    return {Rehearsal::Outcome::kTooCostly, 0, most_seconds};
  if (n <= 64) return proofs::Family<1>(graph, root, width, most_seconds, budget).close();
  if (n <= 128) return proofs::Family<2>(graph, root, width, most_seconds, budget).close();
  if (n <= 256) return proofs::Family<4>(graph, root, width, most_seconds, budget).close();
  return proofs::Family<0>(graph, root, width, most_seconds, budget).close();
}

}  // namespace tw
