#include "anytime/decomposition.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <queue>
#include <tuple>

#include "heuristics/bag_tree.hpp"
#include "heuristics/memory.hpp"

namespace tw {
namespace {

// A bag that is a twentieth smaller than the widest counts for about a third of it.
double discount(int width) { return 1 / (1 + 25.0 / (width + 1)); }

// Separator sizes are blurred by up to this share, so that regions around one bag differ.
constexpr double kGrowthNoise = 0.5;

}  // namespace

Quality Quality::of(const std::vector<int>& bag_sizes) {
  const int largest = std::ranges::max(bag_sizes);
  std::vector<int> count(largest + 1, 0);
  for (int size : bag_sizes) ++count[size];
  Quality quality{largest - 1, 0};
  for (int size = 1; size <= largest; ++size)
    quality.crowd = quality.crowd * discount(quality.width) + count[size];
  return quality;
}

double Quality::soft_width() const { return width + 0.25 * std::log(crowd); }

Decomposition::Decomposition(const Graph& graph, const Order& order, Meter& meter)
    : graph_(&graph) {
  Region whole;
  whole.torso = graph;
  whole.quality.width = graph.size();
  whole.vertices.resize(graph.size());
  std::iota(whole.vertices.begin(), whole.vertices.end(), 0);
  offer(whole, order, meter);
}

Quality Decomposition::quality(Meter& meter) const {
  std::vector<int> sizes;
  sizes.reserve(nodes_.size());
  for (const Node& node : nodes_) sizes.push_back(static_cast<int>(node.vertices.size()));
  meter.spend(8 * std::ssize(nodes_));
  return Quality::of(sizes);
}

// Vertices are eliminated in the reverse of the order in which a walk from a root meets them.
Order Decomposition::order() const {
  Random fixed(0);
  Order order;
  std::vector<char> met(graph_->size(), 0);
  for (std::vector<Edge> stack{{pick_widest(fixed), -1}}; !stack.empty();) {
    const auto [node, from] = stack.back();
    stack.pop_back();
    for (int v : nodes_[node].vertices)
      if (!std::exchange(met[v], 1)) order.push_back(v);
    for (const Link& link : nodes_[node].links)
      if (link.node != from) stack.emplace_back(link.node, node);
  }
  std::ranges::reverse(order);
  return order;
}

int Decomposition::pick_widest(Random& random) const {
  int chosen = 0, ties = 1;
  for (int node = 1; node < std::ssize(nodes_); ++node) {
    const auto lead = std::ssize(nodes_[node].vertices) - std::ssize(nodes_[chosen].vertices);
    if (lead > 0) ties = 0;
    if (lead >= 0 && random.below(++ties) == 0) chosen = node;
  }
  return chosen;
}

Region Decomposition::region(int vertex_limit, Random& random, Meter& meter) const {
  Region region;
  std::vector<int> local(graph_->size(), -1), sizes;
  std::priority_queue<std::tuple<double, int, int>> frontier;  // priority, bag, the bag before it
  frontier.emplace(0, pick_widest(random), -1);
  meter.spend(4 * std::ssize(nodes_));
  while (!frontier.empty() && std::ssize(region.vertices) < vertex_limit) {
    const auto [priority, node, from] = frontier.top();
    frontier.pop();
    region.bags.push_back(node);
    sizes.push_back(static_cast<int>(nodes_[node].vertices.size()));
    for (int v : nodes_[node].vertices)
      if (local[v] < 0) {
        local[v] = static_cast<int>(region.vertices.size());
        region.vertices.push_back(v);
      }
    for (const Link& link : nodes_[node].links)
      if (link.node != from)
        frontier.emplace(link.shared * (1 + kGrowthNoise * random.unit()), link.node, node);
    meter.spend(2 * sizes.back() + 100 * std::ssize(nodes_[node].links));
  }
  for (; !frontier.empty(); frontier.pop()) {
    const auto [priority, node, from] = frontier.top();
    Region::Border& border = region.borders.emplace_back(Region::Border{from, node, {}});
    for (int v : nodes_[node].vertices)
      if (local[v] >= 0) border.separator.push_back(local[v]);
    meter.spend(200 + 3 * std::ssize(nodes_[node].vertices));
  }
  region.quality = Quality::of(sizes);
  region.order.resize(region.vertices.size());
  std::iota(region.order.rbegin(), region.order.rend(), 0);
  build_torso(region, local, meter);
  return region;
}

void Decomposition::build_torso(Region& region, const std::vector<int>& local, Meter& meter) const {
  const int size = static_cast<int>(region.vertices.size());
  std::vector<std::vector<const std::vector<int>*>> cliques(size);
  for (const Region::Border& border : region.borders)
    for (int v : border.separator) cliques[v].push_back(&border.separator);
  std::vector<Edge> edges;
  std::vector<int> joined_to(size, -1);
  for (int v = 0; v < size; ++v) {
    const auto join = [&](int u) {
      if (u > v && std::exchange(joined_to[u], v) != v) edges.emplace_back(v, u);
    };
    for (int u : graph_->neighbours(region.vertices[v])) join(local[u]);
    meter.spend(100 + 5 * graph_->degree(region.vertices[v]));
    for (const std::vector<int>* clique : cliques[v]) {
      for (int u : *clique) join(u);
      meter.spend(2 * std::ssize(*clique));
    }
  }
  require_memory(3 * sizeof(Edge) * edges.size(), meter.budget());
  meter.spend(25 * std::ssize(edges));
  region.torso = Graph(size, edges);
}

int Decomposition::new_node() {
  if (free_.empty()) {
    nodes_.emplace_back();
    return static_cast<int>(nodes_.size()) - 1;
  }
  const int node = free_.back();
  free_.pop_back();
  return node;
}

void Decomposition::link(int a, int b, std::size_t shared) {
  nodes_[a].links.push_back({b, static_cast<int>(shared)});
  nodes_[b].links.push_back({a, static_cast<int>(shared)});
}

void Decomposition::offer(const Region& region, const Order& order, Meter& meter) {
  std::vector<Bag> bags = bag_tree(region.torso, order, meter);
  std::vector<int> sizes;
  for (const Bag& bag : bags) sizes.push_back(bag.size());
  if (Quality::of(sizes) > region.quality) return;
  meter.spend(300 * std::ssize(bags) + 100 * std::ssize(region.borders));

  for (const Region::Border& border : region.borders)
    std::erase_if(nodes_[border.outside].links, [&](Link l) { return l.node == border.inside; });
  for (int node : region.bags) nodes_[node] = {}, free_.push_back(node);

  std::vector<int> node_of(bags.size()), owner(order.size());
  for (int& node : node_of) node = new_node();
  for (int b = 0; b < std::ssize(bags); ++b) {
    std::vector<int>& vertices = nodes_[node_of[b]].vertices;
    vertices.reserve(sizes[b]);
    for (int v : bags[b].owned) vertices.push_back(region.vertices[v]), owner[v] = b;
    for (int v : std::exchange(bags[b].separator, {})) vertices.push_back(region.vertices[v]);
    for (int child : bags[b].children)
      link(node_of[b], node_of[child], sizes[child] - bags[child].owned.size());
    const bool is_root = sizes[b] == std::ssize(bags[b].owned);
    if (is_root && b + 1 < std::ssize(bags)) link(node_of[b], node_of.back(), 0);
  }
  // A clique lies in the lowest bag that owns one of its vertices.
  for (const Region::Border& border : region.borders) {
    int home = static_cast<int>(bags.size()) - 1;
    for (int v : border.separator) home = std::min(home, owner[v]);
    link(node_of[home], border.outside, border.separator.size());
  }
}

}  // namespace tw
