#include "search/market.hpp"

namespace lns2rl::search {
namespace {

LNS2RL_VECTORISED void fade(uint16_t* __restrict history, Price* __restrict price,
                            const uint32_t* __restrict tenants, int count, uint16_t keep, uint16_t collision, uint16_t gain) {
  for (int i = 0; i < count; ++i) {
    const uint16_t users = std::min<uint16_t>(tenants[i], 6);
    history[i] = uint32_t{history[i]} * keep >> 16;
    const uint16_t past = history[i] >> Market::kFineBits;
    price[i] = past + users * (collision + (uint16_t(past * gain) >> 4));
  }
}

}  // namespace

Market::Market(const Task& task) : stride_(slots_per_step(task)) {
  const int cells = task.cells, width = task.width;
  if (task.rule == Rule::kHoldCells) {
    via_ = {-1, 1, -width, width};
  } else {
    via_ = {cells, cells + 1, 2 * cells, 2 * cells + width};
  }
}

void Market::extend(int horizon) {
  const size_t size = slot(horizon + 2, 0);  // vectors read a little past the last step
  price_.resize(size), history_.resize(size), tenants_.resize(size);
}

void Market::decay(double keep, int last_step) {
  fade(history_.data(), price_.data(), tenants_.data(), slot(last_step + 1, 0), keep * 0xffff, collision, gain);
}

}  // namespace lns2rl::search
