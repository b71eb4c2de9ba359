// Each agent's way to its goal on an empty floor.
#pragma once

#include "search/task.hpp"

namespace lns2rl::search {

// Holds only distances modulo 3, which is enough to compare neighbours: two bits a cell keep
// 10,000 agents on a large map in little memory.
class Distances {
 public:
  explicit Distances(const Task& task);

  // Searches from the agent's goal, unless that is done.
  void measure(int agent);
  // The same for all agents. False if `stop` ended it early.
  bool measure_all(const Stop& stop);

  int length(int agent) const { return lengths_[agent]; }
  int longest() const { return *std::max_element(lengths_.begin(), lengths_.end()); }
  bool allowed(int agent, int cell) const { return code(agent, cell) != kOutside; }
  // Whether going from an allowed cell to its neighbour brings the agent closer.
  bool closer(int agent, int from, int to) const {
    constexpr int kOneLess[] = {2, 0, 1, -1};
    return code(agent, to) == kOneLess[code(agent, from)];
  }
  Path shortest_path(int agent) const;

 private:
  static constexpr int kOutside = 3;
  int code(int agent, int cell) const { return codes_[agent][cell >> 2] >> 2 * (cell & 3) & 3; }

  const Task& task_;
  std::vector<std::vector<uint8_t>> codes_;
  std::vector<int> lengths_, queue_;
  Mask open_, scratch_;
};

}  // namespace lns2rl::search
