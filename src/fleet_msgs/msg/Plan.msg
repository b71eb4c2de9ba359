# Collision-free paths for a fleet, or the reason that there are none.

uint8 SOLVED=0
uint8 TIMEOUT=1
uint8 UNSOLVABLE=2

std_msgs/Header header
uint8 status
string reason
string solver
float64 seconds

# A place is a free cell. These are the centres, in the header's frame.
float64[] place_x
float64[] place_y
float64 cell_size
float64 heading  # the yaw of the grid

string[] robots
Path[] paths
bool[] confined  # for each robot: must it stay within `zone`?
int32[] zone     # places
