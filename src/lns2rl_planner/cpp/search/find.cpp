#include "search/find.hpp"

#include "search/negotiation.hpp"

namespace lns2rl::search {

Outcome find(const Task& task, const Request& request, Watch& watch) {
  Distances distances(task);
  const Stop stop = [&] { return watch.expired(); };
  for (int attempt = 0; !stop(); ++attempt) {
    Task relaxed = task;
    if (attempt > 1 && task.rule == Rule::kHoldCells) relaxed.rule = Rule::kNoRotations;
    Negotiation negotiation(relaxed, distances, request.seed + attempt);
    negotiation.terms.decay = 0.003;
    negotiation.terms.step_cost = task.rule == Rule::kHoldCells && attempt == 0 ? 0.3 : 0.02;
    negotiation.terms.bystanders = request.given.empty() ? 0.02 : 0;
    if (!negotiation.open(attempt ? Paths{} : request.given, stop)) break;
    while (negotiation.colliding() && negotiation.rounds() < 1000 * (attempt + 1) && negotiation.round(stop)) {}
    if (!negotiation.colliding()) return {Status::kSolved, negotiation.paths()};
  }
  return {};
}

}  // namespace lns2rl::search
