// Follows a route of granted cells: a profile and a PID for each axis of the grid, and for yaw.
#pragma once

#include <array>
#include <cstdint>
#include <deque>

#include "mecanum.hpp"
#include "pid.hpp"
#include "profile.hpp"

namespace robot_driver {

using Point = std::array<double, 2>;
using Pose = std::array<double, 3>;

struct Tuning {
  double cell_size, robot_size, max_speed, max_acceleration, max_yaw_rate;
  double response_time, pose_timeout, goal_tolerance;
  Gains position, yaw;
  Mecanum wheels;
  bool flow;  // off: a task is done only at rest on its end
};

class Controller {
 public:
  explicit Controller(const Tuning& tuning);

  // Starts a route. The robot first centres itself on `anchor` and turns to `heading`.
  void begin(Point anchor, double heading);
  // Grants the cell next to the route's last.
  void extend(Point centre);
  // Forgets the route, so that nothing moves the robot until the next `begin`.
  void drop();
  // Tells that zero was commanded without a pose.
  void stop();

  // The body-frame command for a pose that came `dt` after the last. It brakes unless `go`.
  Twist step(const Pose& pose, double dt, bool go);

  uint32_t done() const { return done_; }
  uint32_t received() const { return done_ + (route_.empty() ? 0 : route_.size() - 1); }
  bool settled() const { return settled_; }
  bool strayed() const { return strayed_; }
  bool halted() const;

 private:
  Point along_grid(Point point) const;
  void watch_rest(const Pose& pose, double dt);
  bool within_route(Point at, double yaw);
  void finish_tasks(Point at, double yaw);
  void choose_target(Point at);
  bool settle(Point at, double yaw);
  Twist track(Point at, double yaw, double dt);
  Twist limit(Twist wanted, double yaw, double dt);
  double reach(double yaw) const;

  Tuning tuning_;
  double slack_;  // between the footprint and the cell's edge, at its centre
  double heading_ = 0;

  // Cell centres in axes parallel to the grid. The robot holds all; it has entered the first.
  std::deque<Point> route_;
  size_t target_ = 0;  // the end of the straight run that the profiles make for
  uint32_t done_ = 0;
  bool centring_ = false, settled_ = false, strayed_ = false;
  Point centring_bound_{};

  bool tracking_ = false, limited_ = false;
  std::array<Profile, 2> profile_;
  std::array<Pid, 3> pid_;
  Twist command_{};  // in the grid's axes

  Pose rest_pose_{};
  double rest_seconds_ = 0;
};

}  // namespace robot_driver
