#include "lns/look_ahead.hpp"

#include <cmath>
#include <cstring>

namespace lns2rl::lns {

namespace {

// A row of the view is one 16-byte vector, so that the loops below need no more than SSE2 or NEON.
constexpr int kLanes = 16, kPlane = kSide * kLanes, kCentre = kReach * kLanes + kReach;
constexpr std::array<int, kActions> kShift = {0, 1, kLanes, -1, -kLanes};
// A wall's price plus the dearest step still fits a byte.
constexpr uint8_t kWall = 200, kMostCounted = 3;
constexpr float kLargestRegret = 4;

using Plane = std::array<uint8_t, kPlane>;
using Prices = std::array<std::array<int, kActions>, kOutlooks.size()>;

// A plane with a row of wall above and below it.
struct Values {
  Values() { bytes.fill(kWall); }
  uint8_t* plane() { return bytes.data() + kLanes; }
  alignas(16) std::array<uint8_t, kPlane + 2 * kLanes> bytes;
};

void read_prices(const uint8_t* corner, int stride, Plane& prices) {
  for (int row = 0; row < kSide; ++row) {
    std::memcpy(&prices[row * kLanes], corner + row * stride, kLanes);
  }
  for (uint8_t& price : prices) price = std::min(price, kMostCounted) * kCollisionPrice;
}

// From the values after a step to those before it.
void step_back(const Plane& entering, const std::array<Plane, kActions>& swapping,
               const Plane& walls, uint8_t* __restrict values, uint8_t* __restrict after) {
  for (int i = 0; i < kPlane; ++i) after[i] = values[i] + entering[i];
  for (int i = 0; i < kPlane; ++i) {
    uint8_t best = std::min(after[i], kWall);
    for (int move = 1; move < kActions; ++move) {
      best = std::min<uint8_t>(best, after[i + kShift[move]] + swapping[move][i]);
    }
    values[i] = std::max(best, walls[i]);
  }
}

Prices price_actions(const Episode& episode, int agent) {
  const int stride = episode.world.stride, corner = episode.cells[agent] - kReach * (stride + 1);
  const uint16_t* distance = episode.distance(agent) + corner;
  int nearest = kFar;
  for (int row = 0; row < kSide; ++row) {
    for (int col = 0; col < kSide; ++col)
      nearest = std::min<int>(nearest, distance[row * stride + col]);
  }
  Plane walls, left{};
  walls.fill(kWall);
  for (int row = 0; row < kSide; ++row) {
    for (int col = 0; col < kSide; ++col) {
      const int far = distance[row * stride + col];
      walls[row * kLanes + col] = far == kFar ? kWall : 0;
      left[row * kLanes + col] = std::min(far - nearest, 24);
    }
  }
  std::array<Plane, kOutlooks.size()> values;
  std::array<Values, kOutlooks.size()> after;
  for (size_t k = 0; k < kOutlooks.size(); ++k) {
    for (int i = 0; i < kPlane; ++i) {
      values[k][i] = std::max<uint8_t>(left[i] * kOutlooks[k].distance_price, walls[i]);
    }
  }
  Plane entering;
  std::array<Plane, kActions> swapping{};
  for (int ahead = kFuture; ahead > 0; --ahead) {
    const auto arrivals = [&](int plane) {
      return episode.traffic->arrivals(episode.time + ahead, plane) + corner;
    };
    read_prices(arrivals(Traffic::kAnyAction), stride, entering);
    for (int move = 1; move < kActions; ++move) {
      read_prices(arrivals(kOpposite[move]), stride, swapping[move]);
    }
    for (size_t k = 0; k < kOutlooks.size(); ++k) {
      if (ahead > kOutlooks[k].steps) continue;
      step_back(entering, swapping, walls, values[k].data(), after[k].plane());
    }
  }
  Prices prices;
  for (size_t k = 0; k < kOutlooks.size(); ++k) {
    for (int action = 0; action < kActions; ++action) {
      prices[k][action] = after[k].plane()[kCentre + kShift[action]] + swapping[action][kCentre];
    }
  }
  return prices;
}

// The cheapest action by the first outlook; of equals, the one that ends nearest to the goal.
int favourite(const Episode& episode, int i, const Prices& prices) {
  const auto rank = [&](int action) {
    const int cell = episode.cells[i] + episode.world.offsets[action];
    return std::pair{prices[0][action], episode.distance(i)[cell]};
  };
  int best = 0;
  for (int action = 1; action < kActions; ++action) {
    if (episode.valid(i, action) && rank(action) < rank(best)) best = action;
  }
  return best;
}

}  // namespace

void look_ahead(const Episode& episode, float* features) {
  const auto& offsets = episode.world.offsets;
  const auto& cells = episode.cells;
  std::vector<Prices> prices;
  std::vector<int> wanted;
  for (int i = 0; i < episode.size(); ++i) {
    prices.push_back(price_actions(episode, i));
    wanted.push_back(cells[i] + offsets[favourite(episode, i, prices[i])]);
  }
  std::fill_n(features, episode.size() * kLookAheadSize, 0.0f);
  const auto arrivals = [&](int plane) {
    return episode.traffic->arrivals(episode.time + 1, plane);
  };
  for (int i = 0; i < episode.size(); ++i) {
    const uint16_t* distance = episode.distance(i);
    const float log_distance = std::log1p(static_cast<float>(distance[cells[i]])) / 2;
    for (int action = 0; action < kActions; ++action) {
      float* out = features + (i * kActions + action) * kFeatures;
      if (!episode.valid(i, action)) {
        out[kInvalid] = 1;
        continue;
      }
      const int from = cells[i], to = from + offsets[action];
      for (size_t k = 0; k < kOutlooks.size(); ++k) {
        const auto& price = prices[i][k];
        const float regret = price[action] - *std::min_element(price.begin(), price.end());
        out[kRegrets + k] = std::min(regret / kCollisionPrice, kLargestRegret);
      }
      out[kCollisions] =
          arrivals(Traffic::kAnyAction)[to] + (action ? arrivals(kOpposite[action])[from] : 0);
      out[kDistanceChange] = distance[to] - distance[from];
      out[kEntersGoal] = to == episode.goal(i);
      out[kStays] = action == 0;
      out[kReturns] = action != 0 && action == kOpposite[episode.last_actions[i]];
      out[kLogDistance] = log_distance;
      out[kTimeLeft] = 1 - static_cast<float>(episode.time) / episode.limit;
      for (int j = 0; j < episode.size(); ++j) {
        if (j == i) continue;
        out[kAgentsThere] += cells[j] == to;
        out[j < i ? kEarlierClaims : kLaterClaims] +=
            wanted[j] == to || (wanted[j] == from && cells[j] == to);
        out[kGoalOfAnother] += episode.goal(j) == to;
      }
    }
  }
}

}  // namespace lns2rl::lns
