#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <optional>

#include "common/python_watch.hpp"
#include "search/find.hpp"
#include "search/proofs.hpp"
#include "search/refine.hpp"
#include "search/simd.hpp"

namespace py = pybind11;

namespace lns2rl::search {
namespace {

template <class T>
using Array = py::array_t<T, py::array::c_style | py::array::forcecast>;
using Cells = Array<int32_t>;

// A task, and the numbering of its cells. Sweeps skip whole rows, so a wide grid is transposed.
class Board {
 public:
  Board(const std::vector<Array<bool>>& zones, const Cells& starts, const Cells& goals,
        std::vector<int> zone_of, Rule rule)
      : height_(zones.at(0).shape(0)), width_(zones[0].shape(1)), transposed_(width_ > height_) {
    task.width = std::min(height_, width_) + 1;
    task.rows = std::max(height_, width_) + 2;
    task.cells = round_up(task.width * task.rows, 64);
    for (const auto& zone : zones) {
      if (zone.size() != zones[0].size()) throw py::value_error("zones must have one shape");
      Mask& mask = task.zones.emplace_back(task.cells);
      const bool* inside = zone.data();
      for (int row = 0; row < height_; ++row) {
        for (int col = 0; col < width_; ++col) mask[number(row, col)] = *inside++;
      }
    }
    task.starts = numbers(starts), task.goals = numbers(goals);
    task.zone_of = std::move(zone_of);
    task.rule = rule;
  }

  Paths numbers(const std::vector<std::optional<Cells>>& paths) const {
    Paths numbered;
    for (const auto& path : paths) trim(numbered.emplace_back(path ? numbers(*path) : Path{}));
    return numbered;
  }

  py::list cells(const Paths& paths) const {
    py::list list;
    for (const Path& path : paths) {
      Cells array({static_cast<py::ssize_t>(path.size()), py::ssize_t{2}});
      int32_t* out = array.mutable_data();
      for (int cell : path) {
        out[transposed_] = cell / task.width - 1, out[!transposed_] = cell % task.width;
        out += 2;
      }
      list.append(array);
    }
    return list;
  }

  Task task;

 private:
  int number(int row, int col) const {
    return transposed_ ? (col + 1) * task.width + row : (row + 1) * task.width + col;
  }

  // Empty if a cell is off the grid.
  Path numbers(const Cells& cells) const {
    Path path;
    for (py::ssize_t i = 0; i + 1 < cells.size(); i += 2) {
      const int row = cells.data()[i], col = cells.data()[i + 1];
      if (row < 0 || row >= height_ || col < 0 || col >= width_) return {};
      path.push_back(number(row, col));
    }
    return path;
  }

  int height_, width_;
  bool transposed_;
};

py::tuple find_plan(const Board& board, Method method,
                    const std::vector<std::optional<Cells>>& given, Figures parameters,
                    uint64_t seed, int threads, double seconds, py::object progress) {
  PythonWatch watch(seconds, std::move(progress));
  const Request request{method, board.numbers(given), seed, threads, std::move(parameters)};
  Outcome outcome;
  {
    py::gil_scoped_release released;
    outcome = find(board.task, request, watch);
  }
  watch.rethrow();
  return py::make_tuple(outcome.status, board.cells(outcome.paths), watch.figures);
}

py::tuple refine_plan(const Board& board, const std::vector<std::optional<Cells>>& plan,
                      uint64_t seed, int threads, double seconds, py::object progress) {
  PythonWatch watch(seconds, std::move(progress));
  Paths paths = board.numbers(plan);
  {
    py::gil_scoped_release released;
    paths = refine(board.task, std::move(paths), seed, threads, watch);
  }
  try {
    watch.rethrow();
  } catch (py::error_already_set& error) {
    if (!error.matches(PyExc_KeyboardInterrupt)) throw;
  }
  return py::make_tuple(board.cells(paths), watch.interrupted());
}

py::object prove_unsolvable(const Board& board) {
  std::optional<Proof> proof;
  {
    py::gil_scoped_release released;
    proof = prove(board.task);
  }
  return proof ? py::object(py::make_tuple(proof->obstacle, proof->agent)) : py::none();
}

}  // namespace

PYBIND11_MODULE(_search, module) {
  py::enum_<Rule>(module, "Rule")
      .value("ALLOW_ROTATIONS", Rule::kAllowRotations)
      .value("NO_ROTATIONS", Rule::kNoRotations)
      .value("HOLD_CELLS", Rule::kHoldCells);
  py::enum_<Method>(module, "Method")
      .value("AUTO", Method::kAuto)
      .value("NEGOTIATE", Method::kNegotiate)
      .value("LACAM", Method::kLacam);
  py::enum_<Status>(module, "Status")
      .value("SOLVED", Status::kSolved)
      .value("TIMEOUT", Status::kTimeout)
      .value("UNSOLVABLE", Status::kUnsolvable)
      .value("TOO_LARGE", Status::kTooLarge);
  py::enum_<Obstacle>(module, "Obstacle")
      .value("NO_ROOM", Obstacle::kNoRoom)
      .value("RING_ORDER", Obstacle::kRingOrder)
      .value("PARITY", Obstacle::kParity);
  py::class_<Board>(module, "Board")
      .def(py::init<const std::vector<Array<bool>>&, const Cells&, const Cells&, std::vector<int>,
                    Rule>())
      .def("find", &find_plan)
      .def("refine", &refine_plan)
      .def("prove", &prove_unsolvable);
}

}  // namespace lns2rl::search
