#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <memory>
#include <vector>

#include "controller.hpp"

namespace py = pybind11;
using namespace robot_driver;

namespace {

// Many controllers stepped in one call, for simulation without ROS.
class Bank {
 public:
  explicit Bank(std::vector<std::shared_ptr<Controller>> controllers)
      : controllers_(std::move(controllers)), told_(controllers_.size()) {}

  py::tuple step(const py::array_t<double>& poses, double dt, bool go) {
    const auto pose = poses.unchecked<2>();
    const py::ssize_t count = controllers_.size();
    if (pose.shape(0) != count || pose.shape(1) != 3)
      throw py::value_error("need one (x, y, yaw) for each controller");
    py::array_t<double> commands({count, py::ssize_t{3}});
    std::vector<int> changed;
    for (py::ssize_t i = 0; i < count; ++i) {
      Controller& c = *controllers_[i];
      const Twist twist = c.step({pose(i, 0), pose(i, 1), pose(i, 2)}, dt, go);
      std::copy(twist.begin(), twist.end(), commands.mutable_data(i, 0));
      const News news{c.done(), c.settled(), c.strayed(), c.halted()};
      if (news != told_[i]) told_[i] = news, changed.push_back(i);
    }
    return py::make_tuple(commands, changed);
  }

 private:
  using News = std::array<uint32_t, 4>;
  std::vector<std::shared_ptr<Controller>> controllers_;
  std::vector<News> told_;
};

Tuning read_tuning(py::handle settings, double cell_size, double robot_size, bool flow) {
  const auto number = [](py::handle from, const char* name) {
    return from.attr(name).cast<double>();
  };
  const auto gains = [&](py::object from) {
    return Gains{number(from, "kp"), number(from, "ki"), number(from, "kd")};
  };
  const py::object wheels = settings.attr("wheels");
  return {cell_size,
          robot_size,
          number(settings, "max_speed"),
          number(settings, "max_acceleration"),
          number(settings, "max_yaw_rate"),
          number(settings, "response_time"),
          number(settings, "pose_timeout"),
          number(settings, "goal_tolerance"),
          gains(settings.attr("position")),
          gains(settings.attr("yaw")),
          {number(wheels, "radius"), number(wheels, "wheelbase"), number(wheels, "track"),
           number(wheels, "max_speed")},
          flow};
}

}  // namespace

PYBIND11_MODULE(_control, module) {
  py::class_<Mecanum>(module, "Mecanum")
      .def(py::init<double, double, double, double>(), py::arg("radius"), py::arg("wheelbase"),
           py::arg("track"), py::arg("max_speed"))
      .def("wheel_speeds", &Mecanum::wheel_speeds)
      .def("twist", &Mecanum::twist)
      .def("saturate", &Mecanum::saturate);

  py::class_<Controller, std::shared_ptr<Controller>>(module, "Controller")
      .def(py::init([](py::handle settings, double cell_size, double robot_size, bool flow) {
             return Controller(read_tuning(settings, cell_size, robot_size, flow));
           }),
           py::arg("settings"), py::arg("cell_size"), py::arg("robot_size"), py::arg("flow"))
      .def("begin", &Controller::begin)
      .def("extend", &Controller::extend)
      .def("drop", &Controller::drop)
      .def("stop", &Controller::stop)
      .def("step", &Controller::step)
      .def_property_readonly("done", &Controller::done)
      .def_property_readonly("received", &Controller::received)
      .def_property_readonly("settled", &Controller::settled)
      .def_property_readonly("strayed", &Controller::strayed)
      .def_property_readonly("halted", &Controller::halted);

  py::class_<Bank>(module, "Bank")
      .def(py::init<std::vector<std::shared_ptr<Controller>>>())
      .def("step", &Bank::step);
}
