#include "lns/teacher.hpp"

namespace lns2rl::lns {

namespace {
// Time and moves cost a little, so that the teacher does not dawdle or wander for nothing.
constexpr int16_t kCollision = 16, kOffGoal = 1, kMove = 1;
// At the horizon most cells hold a parked agent.
constexpr int kUnfinished = kCollision;
constexpr int16_t kBlocked = 20000;
constexpr int kOpeningRounds = 2;
constexpr int kTurnEvery = 4;  // steps, for an agent that has left its plan
constexpr float kInvalidRegret = 100;
}  // namespace

Teacher::Teacher(const Episode& episode)
    : episode_(episode),
      world_(episode.world),
      horizon_(episode.limit),
      to_go_(episode.size(), std::vector<Cost>(layer(horizon_ + 1), kBlocked)),
      plans_(episode.size()),
      planned_at_(episode.size()) {
  for (auto& tolls : tolls_) tolls.resize(layer(horizon_ + 1));
  for (int agent = 0; agent < world_.agents(); ++agent) {
    occupy(episode.search.table.path(agent), 0, 1);
  }
}

void Teacher::occupy(const Path& path, int from_time, int sign) {
  if (path.empty()) return;
  for (int time = from_time + 1; time <= horizon_; ++time) {
    const int from = at(path, time - 1), to = at(path, time);
    tolls_[0][layer(time) + to] += sign * kCollision;
    if (from != to) tolls_[world_.action(to, from)][layer(time - 1) + to] += sign * kCollision;
  }
}

void Teacher::sweep(int i) {
  const uint16_t* __restrict distance = episode_.distance(i);
  const int stride = world_.stride, goal = episode_.goal(i);
  const int first = world_.cell(0, 0), last = world_.cells - (kReach + 2) * stride;
  Cost* values = to_go_[i].data();
  for (int cell = first; cell < last; ++cell) {
    values[layer(horizon_) + cell] =
        std::min<int>(kBlocked, distance[cell] * kUnfinished + tolls_[0][layer(horizon_) + cell]);
  }
  for (int time = horizon_ - 1; time > episode_.time; --time) {
    const Cost* __restrict next = values + layer(time + 1);
    Cost* __restrict now = values + layer(time);
    const auto toll = [&](int plane) { return tolls_[plane].data() + layer(time); };
    const Cost *here = toll(0), *east = toll(1), *south = toll(2), *west = toll(3),
               *north = toll(4);
#pragma GCC ivdep
    for (int cell = first; cell < last; ++cell) {
      const Cost across = std::min<Cost>(next[cell + 1] + east[cell], next[cell - 1] + west[cell]);
      const Cost along =
          std::min<Cost>(next[cell + stride] + south[cell], next[cell - stride] + north[cell]);
      const Cost best = std::min<Cost>(+next[cell], std::min(across, along) + kMove);
      const Cost total = std::min<Cost>(best + here[cell] + kOffGoal, +kBlocked);
      now[cell] = distance[cell] == kFar ? kBlocked : total;
    }
    now[goal] -= kOffGoal;
  }
}

int Teacher::price(int i, int time, int cell, int action) const {
  const int onward = to_go_[i][layer(time + 1) + cell + world_.offsets[action]];
  return action == 0 ? onward : onward + kMove + tolls_[action][layer(time) + cell];
}

// The agent's own plan must be out of the tolls.
void Teacher::take_turn(int i) {
  sweep(i);
  Path& plan = plans_[i];
  plan.assign(episode_.time + 1, episode_.cells[i]);
  for (int time = episode_.time; time < horizon_; ++time) {
    int best = 0;
    for (int action = 1; action < kActions; ++action) {
      if (price(i, time, plan.back(), action) < price(i, time, plan.back(), best)) best = action;
    }
    plan.push_back(plan.back() + world_.offsets[best]);
  }
  planned_at_[i] = episode_.time;
}

void Teacher::advise(float* regrets) {
  const int now = episode_.time;
  const int rounds = advised_at_ < 0 ? kOpeningRounds : 1;
  for (int round = 0; round < rounds; ++round) {
    for (int i = 0; i < episode_.size(); ++i) {
      const bool due = advised_at_ < 0 ||
                       (now - planned_at_[i] >= kTurnEvery && plans_[i][now] != episode_.cells[i]);
      if (!due) continue;
      occupy(plans_[i], planned_at_[i], -1);
      take_turn(i);
      occupy(plans_[i], now, 1);
    }
  }
  advised_at_ = now;
  for (int i = 0; i < episode_.size(); ++i) {
    const int cell = episode_.cells[i];
    std::array<int, kActions> prices;
    for (int action = 0; action < kActions; ++action) {
      // An agent cannot swap with its own plan.
      const bool own = action != 0 && plans_[i][now + 1] == cell &&
                       plans_[i][now] == cell + world_.offsets[action];
      prices[action] = price(i, now, cell, action) - own * kCollision;
    }
    const int least = *std::min_element(prices.begin(), prices.end());
    for (int action = 0; action < kActions; ++action) {
      regrets[i * kActions + action] = episode_.valid(i, action)
                                           ? static_cast<float>(prices[action] - least) / kCollision
                                           : kInvalidRegret;
    }
  }
}

}  // namespace lns2rl::lns
