// An input that the paper does not have: what each action leads to within the agent's view.
//
// It covers the cells and steps that the view covers. The paper's network learns to draw such
// conclusions by itself, with some thousand times the arithmetic of the compact one.
#pragma once

#include "lns/observation.hpp"

namespace lns2rl::lns {

// An outlook prices an action by the best way on from it for `steps` steps: kCollisionPrice for
// each collision with a soft obstacle, and `distance_price` for each cell then left to the goal.
struct Outlook {
  int steps, distance_price;
};
constexpr int kCollisionPrice = 8;
constexpr std::array<Outlook, 5> kOutlooks = {{{15, 6}, {4, 4}, {8, 3}, {8, 7}, {15, 2}}};

// For each action. An invalid one has kInvalid set and nothing else.
enum Feature {
  kRegrets = 0,  // by each outlook, against the best action, in collisions
  kCollisions = kOutlooks.size(),
  kDistanceChange,
  kEntersGoal,
  kStays,
  kReturns,
  kAgentsThere,    // controlled agents on the cell now
  kEarlierClaims,  // agents listed before this one whose favourite action collides with it
  kLaterClaims,    // the same for those listed after it
  kGoalOfAnother,  // of a controlled agent
  kLogDistance,
  kTimeLeft,  // as a share of the episode's limit
  kInvalid,
  kFeatures,
};
constexpr int kLookAheadSize = kActions * kFeatures;

// Fills kLookAheadSize values for each agent.
void look_ahead(const Episode& episode, float* features);

}  // namespace lns2rl::lns
