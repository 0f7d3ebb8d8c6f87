// A tree decomposition whose parts can be cut out and replaced, at a cost that depends on the part.
#pragma once

#include <compare>
#include <vector>

#include "base/budget.hpp"
#include "base/graph.hpp"
#include "base/random.hpp"

namespace tw {

// How good a set of bags is: the lower the better. `crowd` counts the bags, each discounted by how
// far it is below the widest, so it falls on the way to a smaller width.
struct Quality {
  int width = -1;
  double crowd = 0;

  static Quality of(const std::vector<int>& bag_sizes);
  // The width with the crowd as its fraction, for measuring progress.
  double soft_width() const;
  auto operator<=>(const Quality&) const = default;
};

// A subtree of bags. Its *torso* is the graph on their vertices in which each separator towards the
// rest of the tree is filled, so any decomposition of the torso can stand in for the subtree.
struct Region {
  struct Border {
    int inside, outside;
    std::vector<int> separator;  // in the torso's numbers
  };

  Graph torso;
  // The present decomposition, as an order of the torso.
  Order order;
  Quality quality;
  std::vector<int> vertices, bags;
  std::vector<Border> borders;
};

// An interrupted call leaves it as it was.
class Decomposition {
 public:
  // `graph` must not be empty, and must outlive this.
  Decomposition(const Graph& graph, const Order& order, Meter& meter);

  Quality quality(Meter& meter) const;
  Order order() const;

  // Grows from one of the widest bags, across the largest separators first, until it has about
  // `vertex_limit` vertices.
  Region region(int vertex_limit, Random& random, Meter& meter) const;
  // Puts the torso's `order` in the region's place, unless its quality is worse.
  void offer(const Region& region, const Order& order, Meter& meter);

 private:
  struct Link {
    int node;
    int shared;  // the size of the separator
  };
  struct Node {
    std::vector<int> vertices;  // empty in a node that is free
    std::vector<Link> links;
  };

  int pick_widest(Random& random) const;
  void build_torso(Region& region, const std::vector<int>& local, Meter& meter) const;
  int new_node();
  void link(int a, int b, std::size_t shared);

  const Graph* graph_;
  std::vector<Node> nodes_;
  std::vector<int> free_;
};

}  // namespace tw
