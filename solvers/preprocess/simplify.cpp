// Each triangulation offers other separators, and each cut lets the rules fire again. So a piece is
// tried with fresh greedy triangulations until several in a row have gained little.
#include "preprocess/simplify.hpp"

#include <algorithm>
#include <array>
#include <queue>

#include "base/elimination.hpp"
#include "base/random.hpp"
#include "heuristics/greedy.hpp"
#include "heuristics/minimalise.hpp"
#include "heuristics/minor_min_width.hpp"

namespace tw {
namespace {

// Triangulations in a row that may gain little.
constexpr int kPatience = 4;
// A round gains little if it removes less than this share of the vertices.
constexpr double kLittle = 0.03;
// Minor-min-width is run again once a piece is down to this share of its size.
constexpr double kBoundAgain = 0.75;
// The work of one call: about a second, which only huge graphs reach.
constexpr std::int64_t kWorkLimit = 1'000'000'000;
constexpr std::int64_t kEstimateWorkLimit = 50'000'000;
// Work units for each vertex and edge, to copy and check a piece once; for each of them in
// minor-min-width; and for each pair in a bag, to find and minimalise a greedy order.
constexpr std::int64_t kCopyWork = 150;
constexpr std::int64_t kBoundWork = 200;
constexpr std::int64_t kPairWork = 1;

constexpr std::array kGreedyKinds{Greedy::kMinFill, Greedy::kFillPerDegree, Greedy::kMinDegree};

using Id = PieceTree::Id;

std::int64_t bulk(const Graph& graph) { return graph.size() + graph.edge_count(); }

// What another greedy triangulation will cost, judging by this one.
std::int64_t triangulation_work(const Graph& graph, const Order& order) {
  double pairs = 0;
  for (double degree : elimination_forest(graph, order).degree) pairs += degree * degree / 2;
  return kCopyWork * bulk(graph) + static_cast<std::int64_t>(std::min(kPairWork * pairs, 1e15));
}

void bound_below(PieceTree& tree, Id leaf, std::uint64_t seed, const Budget& budget) {
  MinorBound bound = minor_min_width(tree.graph(leaf), seed, budget);
  tree.offer_minor(leaf, bound.width, std::move(bound.sets), bound.width);
}

struct Job {
  Id leaf;
  int width;
  int bounded_size;        // When minor-min-width last ran.
  int reduced_at = -1;     // The floor at which the rules were last stuck.
  int misses = 0;          // Rounds in a row that gained little.
  int rounds = 0;          // Triangulations tried on the piece, or on those that it remains of.
  std::int64_t cost = -1;  // Of one more triangulation, if known.

  bool operator<(const Job& other) const {
    return std::pair(width, other.leaf) < std::pair(other.width, leaf);
  }
};

class Simplifier {
 public:
  Simplifier(PieceTree& tree, std::uint64_t seed, const Budget& budget)
      : tree_(tree), random_(seed), meter_(budget) {}

  void run(Id leaf) {
    jobs_.push({leaf, tree_.width(leaf), tree_.graph(leaf).size()});
    try {
      while (!jobs_.empty() && !meter_.budget().exhausted()) {
        const Job job = jobs_.top();
        jobs_.pop();
        if (job.width > tree_.floor()) step(job);
      }
    } catch (const Interrupted&) {
      // The tree is consistent between its operations.
    }
  }

 private:
  bool affordable(std::int64_t work) const { return meter_.work() + work <= kWorkLimit; }

  // Does the cheapest thing that is due, and queues what it leaves.
  void step(Job job) {
    const Graph& graph = tree_.graph(job.leaf);
    const bool last = job.misses >= kPatience;
    const double bound_below_size = job.bounded_size * (last ? 1 : kBoundAgain);
    if (job.reduced_at < tree_.floor() && affordable(kCopyWork * bulk(graph))) {
      meter_.spend(kCopyWork * bulk(graph) / 2);
      tree_.reduce(job.leaf, kAllRules, meter_);
      job.reduced_at = tree_.floor();
    } else if (graph.size() < bound_below_size && affordable(kBoundWork * bulk(graph))) {
      meter_.spend(kBoundWork * bulk(graph));
      bound_below(tree_, job.leaf, random_.next(), meter_.budget());
      job.bounded_size = graph.size();
    } else if (last || !split(job)) {
      return;
    }
    queue_successors(job);
  }

  // The first round always runs, because it separates the components.
  bool split(Job& job) {
    const Graph& graph = tree_.graph(job.leaf);
    const bool first = job.rounds == 0;
    if (!first && !affordable(kCopyWork * bulk(graph))) return false;
    if (job.cost < 0) job.cost = triangulation_work(graph, tree_.best_order(job.leaf));
    Order order = tree_.best_order(job.leaf);
    if (affordable(job.cost)) {
      meter_.spend(job.cost);
      const Greedy kind = kGreedyKinds[(job.rounds + 2) % kGreedyKinds.size()];
      if (!first) order = greedy_order(graph, kind, random_.next(), meter_.budget());
      order = minimalise(graph, order, meter_.budget());
      tree_.offer_order(job.leaf, order);
    } else if (job.misses > 0) {
      return false;
    }
    ++job.rounds;
    ++job.misses;
    if (tree_.width(job.leaf) <= tree_.floor()) return false;
    meter_.spend(kCopyWork * bulk(graph));
    tree_.split(job.leaf, order, random_.next(), kWorkLimit, meter_);
    if (!tree_.children(job.leaf).empty()) job.reduced_at = -1;
    return true;
  }

  void queue_successors(Job job) {
    const std::vector<Id>& children = tree_.children(job.leaf);
    const int size = tree_.graph(job.leaf).size();
    if (!children.empty()) {
      for (std::size_t i = 0; i + 1 < children.size(); ++i)
        jobs_.push({children[i], tree_.width(children[i]), kNeverBounded, -1, 0, 1});
      job.leaf = children.back();
      if (tree_.graph(job.leaf).size() <= (1 - kLittle) * size) job.misses = 0, job.cost = -1;
    }
    job.width = tree_.width(job.leaf);
    jobs_.push(job);
  }

  static constexpr int kNeverBounded = std::numeric_limits<int>::max();

  PieceTree& tree_;
  Random random_;
  Meter meter_;
  std::priority_queue<Job> jobs_;  // The widest first: its bounds may spare the others all work.
};

}  // namespace

void bound_cheaply(PieceTree& tree, Id leaf, std::uint64_t seed, const Budget& budget) {
  const Graph& graph = tree.graph(leaf);
  tree.offer_order(leaf, greedy_order(graph, Greedy::kMinDegree, seed, budget));
  if (tree.width(leaf) >= tree.lower() && !budget.exhausted())
    bound_below(tree, leaf, seed, budget);
}

void simplify(PieceTree& tree, Id leaf, std::uint64_t seed, const Budget& budget) {
  Simplifier(tree, seed, budget).run(leaf);
}

int size_if_simplified(const PieceTree& tree, Id leaf, const Budget& budget) {
  const Graph& graph = tree.graph(leaf);
  if (kCopyWork * bulk(graph) > kEstimateWorkLimit) return graph.size();
  Meter meter(budget);
  ShrinkingGraph rest(graph);
  const Cuts cuts = cut_at_safe_separators(graph, rest, tree.best_order(leaf), tree.floor(), 0,
                                           kEstimateWorkLimit, meter);
  apply_rules(rest, kAllRules, tree.floor(), meter);
  int largest = rest.live_count();
  for (const Part& part : cuts.parts) largest = std::max(largest, part.graph.size());
  return largest;
}

}  // namespace tw
