// The planner that the policy imitates. It sees the whole map and the whole future.
#pragma once

#include "lns/episode.hpp"

namespace lns2rl::lns {

// The agents take turns to choose their cheapest path through space and time, given the soft
// obstacles and each other's latest paths. Each turn leaves the cost to go from every cell at every
// step, so the teacher can judge any state that a policy gets itself into.
class Teacher {
 public:
  explicit Teacher(const Episode& episode);

  // For each agent and action, how much dearer it is than the best one, in collisions.
  void advise(float* regrets);
  const Episode& episode() const { return episode_; }

 private:
  using Cost = int16_t;

  void occupy(const Path& path, int from_time, int sign);
  void sweep(int i);
  void take_turn(int i);
  int price(int i, int time, int cell, int action) const;
  size_t layer(int time) const { return static_cast<size_t>(time) * world_.cells; }

  const Episode& episode_;
  const World& world_;
  int horizon_;
  int advised_at_ = -1;
  std::array<std::vector<Cost>, kActions> tolls_;  // [0]: to be on a cell; others: to leave it so
  std::vector<std::vector<Cost>> to_go_;           // for each agent, with the toll of the cell
  std::vector<Path> plans_;
  std::vector<int> planned_at_;
};

}  // namespace lns2rl::lns
