# Where one robot is at each step, as indices into a Plan's places. It then rests on the last.
int32[] places
