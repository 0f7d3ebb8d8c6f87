// Grows disjoint connected branch sets from given roots, so that given pairs of them touch.
#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <vector>

#include "base/budget.hpp"
#include "base/graph.hpp"
#include "base/random.hpp"

namespace tw {

// The graph is small, and built by the caller: roots, and the clusters that they may take.
class Router {
 public:
  static constexpr int kMaxRoots = 64;
  static constexpr int kMaxClusters = 256;

  explicit Router(int roots) : start_(roots) {}

  bool full() const { return std::ssize(adjacent_) == kMaxClusters; }
  int add_cluster();
  void link(int cluster, int other) {
    adjacent_[cluster].add(other), adjacent_[other].add(cluster);
  }
  void attach(int cluster, int root);
  void demand(int root, int other);

  // Whether every demand was met.
  bool solve(Random& random, Meter& meter);
  // The root that took the cluster, or -1.
  int owner(int cluster) const { return now_.owner[cluster]; }

 private:
  using Roots = std::uint64_t;

  struct Clusters {
    std::array<std::uint64_t, kMaxClusters / 64> words{};

    void add(int c) { words[c >> 6] |= std::uint64_t{1} << (c & 63); }
    void drop(int c) { words[c >> 6] &= ~(std::uint64_t{1} << (c & 63)); }
    bool any() const;
    int count() const;
    Clusters operator&(Clusters other) const;
    Clusters operator-(Clusters other) const;
    void operator|=(const Clusters& other);
    template <class Visit>
    void each(Visit visit) const {
      for (int i = 0; i < kMaxClusters / 64; ++i)
        for (std::uint64_t word = words[i]; word; word &= word - 1)
          visit(64 * i + std::countr_zero(word));
    }
  };

  // What one attempt changes.
  struct State {
    struct Root {
      Roots wanted = 0;
      Clusters beside;  // Adjacent to the root's branch set.
    };
    std::vector<Root> roots;
    std::vector<Roots> touched;  // By cluster: the roots whose branch sets are adjacent to it.
    std::vector<int> owner;
    Clusters free;

    explicit State(int root_count) : roots(root_count) {}
  };

  bool wanted(Edge demand) const { return now_.roots[demand.first].wanted >> demand.second & 1; }
  int attempt(bool scarce_first, Random& random);
  std::size_t scarcest_demand(std::size_t from) const;
  bool find_path(int from, int to, Random& random);
  int best_step(Clusters choices, int from, int to, Random& random) const;
  void share_path(int from, int to, Random& random);
  void take(int cluster, int root);

  State start_, now_{0};
  std::vector<Clusters> adjacent_;
  std::vector<Edge> demands_;
  std::vector<Clusters> layers_;
  std::vector<int> path_;
  std::int64_t steps_ = 0;
};

}  // namespace tw
