// A way out of a stall, which the paper does not have: the whole fleet waits for some steps.
//
// A pause adds no conflict and removes none, but the agents that are replanned next can use it to
// get round each other while everybody else stands still.
#pragma once

#include "lns/path_table.hpp"

namespace lns2rl::lns {

// The steps after which the agent runs into a conflict.
std::vector<int> brinks(const World& world, PathTable& table, int agent);

// Everybody stays where it is at `time` for `steps` more.
void pause(const World& world, PathTable& table, int time, int steps);

// Takes out the steps in which nobody moves: what is left of pauses that nobody used.
void drop_standstills(const World& world, PathTable& table);

// Takes needless waiting out of paths that do not collide. Each cell keeps the order of its
// visitors, so no collision or rotation comes of it.
std::vector<Path> hastened(const World& world, const PathTable& table);

}  // namespace lns2rl::lns
