// LaCAM (Okumura, 2023): a depth-first search over arrangements that makes successors lazily. It
// is complete, so when it runs out of arrangements there is no plan.
#pragma once

#include <deque>
#include <unordered_map>

#include "search/pibt.hpp"

namespace lns2rl::search {

class Lacam {
 public:
  Lacam(const Task& task, const Distances& distances, uint64_t seed);

  // Searches on until it has tried this many successors in all. Under Rule::kHoldCells the plan
  // is only free of rotations.
  Status run(int64_t tries, const Stop& stop);
  Paths paths() const;
  int64_t tries() const { return tries_; }
  int depth() const { return open_.empty() ? 0 : nodes_[open_.back()].depth; }

 private:
  struct Node {
    Arrangement cells;
    std::vector<uint16_t> order;  // agents by falling priority
    int parent, depth;
    uint32_t salt;        // varies the order in which forced moves are tried
    uint32_t forced = 0;  // the number of agents whose moves are being enumerated
    uint64_t choice = 0;  // the next combination of their moves
  };

  bool next_constraint(Node& node);
  void visit(int parent);

  const Task& task_;
  const Distances& distances_;
  Random random_;
  Pibt pibt_;
  std::deque<Node> nodes_;
  std::unordered_multimap<uint64_t, int> known_;
  std::vector<int> open_, forced_;
  std::vector<uint64_t> places_;  // the value of each forced agent's digit in `choice`
  bool complete_ = true;
  Arrangement next_;
  int64_t tries_ = 0;
};

}  // namespace lns2rl::search
