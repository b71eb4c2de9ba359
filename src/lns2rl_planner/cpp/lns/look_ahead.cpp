#include "lns/look_ahead.hpp"

#include <cmath>
#include <cstring>

namespace lns2rl::lns {

namespace {

// A row of the view is one vector of 16 bytes, which every x86-64 and ARM64 processor has.
using Row = uint8_t __attribute__((vector_size(16)));
constexpr int kLanes = sizeof(Row);
// A wall's price plus the dearest step still fits a byte.
constexpr uint8_t kWall = 200, kMostCounted = 3, kMostCellsLeft = 24;
constexpr float kLargestRegret = 4;

using Plane = std::array<Row, kSide>;
using FramedPlane = std::array<Row, kSide + 2>;  // with a row of wall above and below
using Prices = std::array<std::array<int, kActions>, kOutlooks.size()>;

inline Row all(uint8_t value) { return Row{} + value; }
inline Row least(Row one, Row other) { return one < other ? one : other; }
inline Row most(Row one, Row other) { return one > other ? one : other; }
inline const uint8_t* bytes(const Row& row) { return reinterpret_cast<const uint8_t*>(&row); }

inline Row load(const uint8_t* from) {
  Row row;
  std::memcpy(&row, from, sizeof row);
  return row;
}

inline Row toll(const uint8_t* counts) {
  return least(load(counts), all(kMostCounted)) * kCollisionPrice;
}

// The cells that the agent may not enter, and how much farther than the nearest the others are.
void survey(const uint16_t* distance, int stride, Plane& walls, Plane& left) {
  int nearest = kFar;
  for (int row = 0; row < kSide; ++row) {
    const uint16_t* first = distance + row * stride;
    for (int col = 0; col < kSide; ++col) nearest = std::min<int>(nearest, first[col]);
  }
  uint8_t cells[kSide][kLanes];
  std::memset(cells, kWall, sizeof cells);
  for (int row = 0; row < kSide; ++row) {
    for (int col = 0; col < kSide; ++col) {
      const int far = distance[row * stride + col];
      cells[row][col] = std::min<int>(far - nearest, kMostCellsLeft) | (far == kFar) * kWall;
    }
  }
  for (int row = 0; row < kSide; ++row) {
    walls[row] = load(cells[row]) >= kWall ? all(kWall) : all(0);
    left[row] = least(load(cells[row]), all(kMostCellsLeft));
  }
}

// Dynamic programming backwards in time, for all outlooks at once.
Prices price_actions(const Episode& episode, int agent) {
  const int stride = episode.world.stride, corner = episode.cells[agent] - kReach * (stride + 1);
  Plane walls, left;
  survey(episode.distance(agent) + corner, stride, walls, left);
  std::array<Plane, kOutlooks.size()> values;
  std::array<FramedPlane, kOutlooks.size()> entered;  // the values with the toll for entering
  for (size_t k = 0; k < kOutlooks.size(); ++k) {
    entered[k].fill(all(kWall));
    for (int row = 0; row < kSide; ++row) {
      values[k][row] = most(left[row] * all(kOutlooks[k].distance_price), walls[row]);
    }
  }
  std::array<const uint8_t*, kActions> oncoming;
  for (int ahead = kFuture; ahead > 0; --ahead) {
    const auto arrivals = [&](int plane) {
      return episode.traffic->arrivals(episode.time + ahead, plane) + corner;
    };
    for (int move = 1; move < kActions; ++move) oncoming[move] = arrivals(kOpposite[move]);
    const uint8_t* occupants = arrivals(Traffic::kAnyAction);
    for (int row = 0; row < kSide; ++row) {
      const Row entering = toll(occupants + row * stride);
      for (size_t k = 0; k < kOutlooks.size(); ++k) {
        if (ahead <= kOutlooks[k].steps) entered[k][row + 1] = values[k][row] + entering;
      }
    }
    for (int row = 0; row < kSide && ahead > 1; ++row) {
      const auto swapping = [&](int move) { return toll(oncoming[move] + row * stride); };
      const Row east = swapping(1), south = swapping(2), west = swapping(3), north = swapping(4);
      for (size_t k = 0; k < kOutlooks.size(); ++k) {
        if (ahead > kOutlooks[k].steps) continue;
        const Row* here = &entered[k][row + 1];
        const Row across = least(load(bytes(*here) + 1) + east, load(bytes(*here) - 1) + west);
        const Row along = least(here[1] + south, here[-1] + north);
        values[k][row] = most(least(least(across, along), least(*here, all(kWall))), walls[row]);
      }
    }
  }
  constexpr std::array<int, kActions> kShift = {0, 1, kLanes, -1, -kLanes};
  Prices prices;
  for (int action = 0; action < kActions; ++action) {
    const int swapping = action ? toll(oncoming[action] + kReach * stride)[kReach] : 0;
    for (size_t k = 0; k < kOutlooks.size(); ++k) {
      prices[k][action] = bytes(entered[k][kReach + 1])[kReach + kShift[action]] + swapping;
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
