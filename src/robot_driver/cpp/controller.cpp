#include "controller.hpp"

#include <algorithm>
#include <cmath>

namespace robot_driver {
namespace {

constexpr double kTau = 6.283185307179586;

// Two axes accelerate at once in a corner, and together they must keep to the limit.
constexpr double kProfileShare = 0.7;

// Lengths as shares of the slack between a centred footprint and its cell's edge.
constexpr double kDoneMargin = 0.3;      // how far inside its end cell a task is done
constexpr double kStrayMargin = 0.1;     // how near the edge of its cells a robot has strayed
constexpr double kLeash = 0.4;           // how far the profile may run ahead of a slow body
constexpr double kOvershoot = 0.2;       // what braking at the limit may use beyond the target
constexpr double kBlindOvershoot = 0.7;  // the same, if the pose is lost at the worst moment
constexpr double kCentringDrift = 0.5;   // how far a centring robot may go the wrong way

constexpr double kIntegralShare =
    0.1;  // of the top speed: enough for slip, too little to overshoot
constexpr double kYawTolerance = 0.04;  // rad
constexpr double kRestSeconds = 0.3, kRestMetres = 0.01, kRestRadians = 0.03;
constexpr double kRestHysteresis = 3;  // so that noise does not make a fleet look restless
constexpr double kLongestStep = 0.2;   // s; a late pose must not make the profile leap

double wrapped(double angle) { return std::remainder(angle, kTau); }
double distance(Point a, Point b) { return std::hypot(a[0] - b[0], a[1] - b[1]); }
int axis_of(Point a, Point b) { return std::abs(b[1] - a[1]) > std::abs(b[0] - a[0]); }

// How far `at` is short of `to`, measured in the direction of the move from `from`.
double short_of(Point at, Point from, Point to) {
  const int axis = axis_of(from, to);
  return to[axis] > from[axis] ? to[axis] - at[axis] : at[axis] - to[axis];
}

void cap_length(double& x, double& y, double most) {
  const double length = std::hypot(x, y);
  if (length > most) x *= most / length, y *= most / length;
}

}  // namespace

Controller::Controller(const Tuning& tuning)
    : tuning_(tuning),
      slack_((tuning.cell_size - tuning.robot_size) / 2),
      pid_{Pid(tuning.position, kIntegralShare * tuning.max_speed),
           Pid(tuning.position, kIntegralShare * tuning.max_speed),
           Pid(tuning.yaw, kIntegralShare * tuning.max_yaw_rate)} {}

void Controller::begin(Point anchor, double heading) {
  drop();
  heading_ = heading;
  route_.push_back(along_grid(anchor));
  done_ = 0, centring_ = true, strayed_ = false;
  centring_bound_.fill(tuning_.cell_size / 2 + slack_);
}

void Controller::extend(Point centre) {
  if (route_.empty()) return;
  Point next = along_grid(centre);
  const int across = 1 - axis_of(route_.back(), next);
  const double step = distance(route_.back(), next), tolerance = kStrayMargin * slack_;
  if (!(std::abs(step - tuning_.cell_size) < tolerance &&
        std::abs(next[across] - route_.back()[across]) < tolerance)) {
    drop(), strayed_ = true;  // not a neighbour: the cells between were never granted
    return;
  }
  next[across] = route_.back()[across];  // exactly, so that rounding is no corner
  route_.push_back(next);
  settled_ = false;
}

void Controller::drop() {
  if (route_.empty()) return;  // a repeated order must not make a robot at rest look restless
  route_.clear();
  target_ = 0, settled_ = false;
  stop();
}

void Controller::stop() { command_ = {}, tracking_ = false, rest_seconds_ = 0; }

bool Controller::halted() const { return route_.empty() && rest_seconds_ >= kRestSeconds; }

Twist Controller::step(const Pose& pose, double dt, bool go) {
  dt = std::clamp(dt, 1e-3, kLongestStep);
  const Point at = along_grid({pose[0], pose[1]});
  const double yaw = wrapped(pose[2] - heading_);
  if (!route_.empty() && !within_route(at, yaw)) drop(), strayed_ = true;
  if (route_.empty()) {
    watch_rest(pose, dt);
    return {};
  }
  finish_tasks(at, yaw);
  choose_target(at);
  if (settle(at, yaw) || !go) {
    tracking_ = false;
    return limit({}, yaw, dt);
  }
  return limit(track(at, yaw, dt), yaw, dt);
}

Point Controller::along_grid(Point point) const {
  const double cos = std::cos(heading_), sin = std::sin(heading_);
  return {cos * point[0] + sin * point[1], cos * point[1] - sin * point[0]};
}

// Half the footprint's extent along either axis of the grid.
double Controller::reach(double yaw) const {
  return tuning_.robot_size / 2 * (std::abs(std::cos(yaw)) + std::abs(std::sin(yaw)));
}

void Controller::watch_rest(const Pose& pose, double dt) {
  const double give = halted() ? kRestHysteresis : 1;
  const bool still =
      distance({pose[0], pose[1]}, {rest_pose_[0], rest_pose_[1]}) < give * kRestMetres &&
      std::abs(wrapped(pose[2] - rest_pose_[2])) < give * kRestRadians;
  rest_seconds_ = still ? rest_seconds_ + dt : 0;
  if (!still) rest_pose_ = pose;
}

bool Controller::within_route(Point at, double yaw) {
  if (!std::isfinite(at[0] + at[1] + yaw)) return false;
  if (centring_) {  // it may begin across a cell's edge, but must only come nearer
    for (int axis : {0, 1}) {
      const double off = std::abs(at[axis] - route_[0][axis]);
      if (off > centring_bound_[axis]) return false;
      centring_bound_[axis] = std::min(centring_bound_[axis], off + kCentringDrift * slack_);
    }
    return true;
  }
  const double out = reach(yaw) + kStrayMargin * slack_, half = tuning_.cell_size / 2 + 1e-9;
  for (double x : {at[0] - out, at[0] + out})
    for (double y : {at[1] - out, at[1] + out})
      if (std::none_of(route_.begin(), route_.end(), [&](Point centre) {
            return std::abs(x - centre[0]) <= half && std::abs(y - centre[1]) <= half;
          }))
        return false;
  return true;
}

void Controller::finish_tasks(Point at, double yaw) {
  while (target_ > 0) {
    const double inside = tuning_.cell_size / 2 - reach(yaw) - kDoneMargin * slack_;
    if (short_of(at, route_[0], route_[1]) > inside) return;
    if (!tuning_.flow && !(distance(at, route_[1]) <= tuning_.goal_tolerance &&
                           profile_[0].speed == 0 && profile_[1].speed == 0))
      return;
    route_.pop_front();
    ++done_, --target_;
  }
}

// The target slides to the end of a straight run, and round a corner once the robot is near it.
void Controller::choose_target(Point at) {
  while (!centring_ && target_ + 1 < route_.size()) {
    const Point here = route_[target_], next = route_[target_ + 1];
    if (target_ > 0) {
      if (!tuning_.flow) return;
      const Point before = route_[target_ - 1];
      if (axis_of(before, here) == axis_of(here, next)) {
        if (short_of(next, before, here) > 0) return;  // a reversal waits for its task to be done
      } else if (short_of(at, before, here) > slack_) {
        return;  // turning sooner would sweep the cell inside the corner
      }
    }
    ++target_;
  }
}

// At rest on the last cell, the robot is left alone until it is out of tolerance.
bool Controller::settle(Point at, double yaw) {
  if (route_.size() > 1 && !centring_) return false;
  const double tolerance = std::min(tuning_.goal_tolerance, kOvershoot * slack_);
  const double share = settled_ ? 1 : 0.5;
  const bool slow = !tracking_ || (profile_[0].speed == 0 && profile_[1].speed == 0);
  settled_ = slow && distance(at, route_[0]) <= share * tolerance &&
             std::abs(yaw) <= share * kYawTolerance;
  if (settled_) centring_ = false;
  const bool rests = settled_;
  settled_ = settled_ && route_.size() == 1;
  return rests;
}

Twist Controller::track(Point at, double yaw, double dt) {
  const double lag = tuning_.response_time, braking = tuning_.max_acceleration;
  if (!tracking_) {
    for (int axis : {0, 1}) profile_[axis] = {at[axis] + lag * command_[axis], command_[axis]};
    for (Pid& pid : pid_) pid.reset();
    tracking_ = true;
  }
  Twist wanted{};
  for (int axis : {0, 1}) {
    Profile& profile = profile_[axis];
    const double target = route_[target_][axis];
    // The body follows its command `lag` late; that is no error.
    const double lead = profile.position - lag * profile.speed - at[axis];
    const double error = std::clamp(lead, -kLeash * slack_, kLeash * slack_);
    if (profile.speed != 0) profile.position -= lead - error;
    profile.step(target, tuning_.max_speed, kProfileShare * braking, dt);
    const double speed = profile.speed + pid_[axis].step(error, dt, limited_ || error != lead);

    // Whatever the gains, the measured robot stays able to stop within the target's cell.
    const double room = speed > 0 ? target - at[axis] : at[axis] - target;
    const double seeing = stopping_speed(room + kOvershoot * slack_, braking, lag + dt / 2);
    const double blind = (room + kBlindOvershoot * slack_) / (lag + tuning_.pose_timeout);
    wanted[axis] = std::copysign(std::max(0.0, std::min({std::abs(speed), seeing, blind})), speed);
  }
  // Turning widens the footprint, so a robot that is off its cell's centre goes there first.
  if (!centring_ || distance(at, route_[0]) < kDoneMargin * slack_)
    wanted[2] = pid_[2].step(-yaw, dt, limited_);
  return wanted;
}

Twist Controller::limit(Twist wanted, double yaw, double dt) {
  Twist next = wanted;
  cap_length(next[0], next[1], tuning_.max_speed);
  double dx = next[0] - command_[0], dy = next[1] - command_[1];
  cap_length(dx, dy, tuning_.max_acceleration * dt);
  const double spin_up = tuning_.max_acceleration / (tuning_.robot_size / 2) * dt;
  next = {command_[0] + dx, command_[1] + dy,
          std::clamp(std::clamp(next[2], -tuning_.max_yaw_rate, tuning_.max_yaw_rate),
                     command_[2] - spin_up, command_[2] + spin_up)};

  const double cos = std::cos(yaw), sin = std::sin(yaw);
  const Twist body = tuning_.wheels.saturate(
      {cos * next[0] + sin * next[1], cos * next[1] - sin * next[0], next[2]});
  command_ = {cos * body[0] - sin * body[1], sin * body[0] + cos * body[1], body[2]};
  limited_ = std::abs(command_[0] - wanted[0]) + std::abs(command_[1] - wanted[1]) +
                 std::abs(command_[2] - wanted[2]) >
             1e-6;
  return body;
}

}  // namespace robot_driver
