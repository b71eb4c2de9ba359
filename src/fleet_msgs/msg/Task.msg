# One move of one robot to a neighbouring cell.

uint8 STAGED=0
uint8 ENQUEUED=1
uint8 DONE=2

# Directions along the grid's axes.
uint8 EAST=0
uint8 NORTH=1
uint8 WEST=2
uint8 SOUTH=3

uint64 id
string robot
uint8 action
geometry_msgs/Point start  # map frame
geometry_msgs/Point end
uint32 time  # the step of the plan
uint8 status
