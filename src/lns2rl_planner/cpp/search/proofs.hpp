// Quick proofs that a task on a connected floor has no plan. They ignore zones, which only make
// a task harder.
#pragma once

#include <optional>

#include "search/task.hpp"

namespace lns2rl::search {

enum class Obstacle {
  kNoRoom,     // too few free cells for the agent to get past the others
  kRingOrder,  // the floor is one ring, and the goals lie in another order than the starts
  kParity,     // one free cell, and an odd permutation, as in the 15 puzzle
};

struct Proof {
  Obstacle obstacle;
  int agent;  // -1 if no single agent is to blame
};

std::optional<Proof> prove(const Task& task);

}  // namespace lns2rl::search
