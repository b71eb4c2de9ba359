# A driver's acknowledgement and health. Each message is whole, so it may be lost or repeated.

uint8 OK=0
uint8 NO_POSE=1     # the pose is missing or stale
uint8 NO_CENTRAL=2  # the central node is silent
uint8 STRAYED=3     # the robot left its granted cells

uint64 driver    # which start of the driver sent this
uint64 sequence  # rises with each message
uint64 central   # with `route`, the Dispatch that the counts refer to
uint32 route
uint32 received  # tasks of the route that the driver knows
uint32 done      # tasks of the route that the measured pose has finished
uint8 fault
bool halted      # has dropped its route, and is measured to be at rest
bool settled     # at rest on the end of its last task
bool emergency_stop
float64 x        # the last pose, in the map frame
float64 y
float64 yaw
