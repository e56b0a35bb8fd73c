"""Movement files, and the network whose devices follow one."""
