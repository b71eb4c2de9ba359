// Steps a Gazebo Classic world for classic.py, over the socket that LNS2RL_SOCKET names.
//
// Every `substeps` steps it sends (x, y, yaw) of each of `models`, and waits for a body-frame
// (vx, vy, yaw rate) for each, all as doubles. Robots are pushed, never placed, so walls and other
// robots stop them.

#include <sys/socket.h>

#include <algorithm>
#include <cerrno>
#include <cmath>
#include <cstdlib>
#include <gazebo/common/Events.hh>
#include <gazebo/common/Plugin.hh>
#include <gazebo/physics/Link.hh>
#include <gazebo/physics/Model.hh>
#include <gazebo/physics/PhysicsEngine.hh>
#include <gazebo/physics/World.hh>
#include <iostream>
#include <sstream>
#include <string>
#include <vector>

namespace {

using ignition::math::Quaterniond;
using ignition::math::Vector3d;

constexpr double kGrip = 8.0;  // the most acceleration that rubber wheels give, m/s²

struct Planar {
  double x, y, yaw;
};

// An orderly shutdown would wait for the very thread that calls this.
[[noreturn]] void Quit(const std::string& reason) {
  std::cerr << reason << std::endl;
  std::_Exit(1);
}

template <typename Call>
void Transfer(std::vector<Planar>& values, Call call) {
  auto* next = reinterpret_cast<char*>(values.data());
  for (auto* end = next + values.size() * sizeof(Planar); next < end;) {
    const ssize_t moved = call(next, end - next);
    if (moved < 0 && errno == EINTR) continue;
    if (moved <= 0) Quit("the fleet has hung up");
    next += moved;
  }
}

class FleetPlugin : public gazebo::WorldPlugin {
 public:
  void Load(gazebo::physics::WorldPtr world, sdf::ElementPtr sdf) override {
    const char* socket = std::getenv("LNS2RL_SOCKET");
    if (socket == nullptr) Quit("this world runs only under gazebo_node");
    socket_ = std::atoi(socket);
    substeps_ = sdf->Get<int>("substeps");
    const double step = world->Physics()->GetMaxStepSize();
    gain_ = -std::expm1(-step / std::max(sdf->Get<double>("motor_lag"), 1e-6)) / step;

    std::istringstream names(sdf->Get<std::string>("models"));
    for (std::string name; names >> name;) bodies_.push_back(FindBody(*world, name));
    poses_.resize(bodies_.size());
    commands_.resize(bodies_.size());

    using gazebo::event::Events;
    on_step_ = Events::ConnectWorldUpdateBegin([this](const auto&) { Step(); });
    // The fleet owns the clock, and would take a pause from the window for a hang.
    on_pause_ = Events::ConnectPause([running = world.get()](bool paused) {
      if (paused) running->SetPaused(false);
    });
  }

 private:
  // World::ModelByName also answers with a link or a world of that name.
  static gazebo::physics::LinkPtr FindBody(const gazebo::physics::World& world,
                                           const std::string& name) {
    for (const auto& model : world.Models()) {
      if (model->GetName() == name) return model->GetLinks().front();
    }
    Quit("the world has no robot " + name);
  }

  void Step() {
    if (steps_++ % substeps_ == 0) Exchange();
    for (size_t i = 0; i < bodies_.size(); ++i) Push(*bodies_[i], commands_[i]);
  }

  void Exchange() {
    for (size_t i = 0; i < bodies_.size(); ++i) {
      const auto& pose = bodies_[i]->WorldPose();
      poses_[i] = {pose.Pos().X(), pose.Pos().Y(), pose.Rot().Yaw()};
    }
    Transfer(poses_, [&](char* at, size_t size) { return send(socket_, at, size, MSG_NOSIGNAL); });
    Transfer(commands_, [&](char* at, size_t size) { return recv(socket_, at, size, 0); });
  }

  // The force of motors that approach the commanded velocity with a first-order lag.
  void Push(gazebo::physics::Link& body, const Planar& command) const {
    const Quaterniond heading(0, 0, body.WorldPose().Rot().Yaw());
    Vector3d acceleration = (heading * Vector3d(command.x, command.y, 0) - body.WorldLinearVel());
    acceleration *= Vector3d(gain_, gain_, 0);
    acceleration *= kGrip / std::max(kGrip, acceleration.Length());
    const double spin = gain_ * (command.yaw - body.WorldAngularVel().Z());
    body.SetForce(acceleration * body.GetInertial()->Mass());
    body.SetTorque({0, 0, spin * body.GetInertial()->IZZ()});
  }

  int socket_ = -1;
  int substeps_ = 1;
  long steps_ = 0;
  double gain_ = 0;  // per second
  std::vector<gazebo::physics::LinkPtr> bodies_;
  std::vector<Planar> poses_, commands_;
  gazebo::event::ConnectionPtr on_step_, on_pause_;
};

}  // namespace

GZ_REGISTER_WORLD_PLUGIN(FleetPlugin)
