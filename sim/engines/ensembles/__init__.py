"""Many simulations of different bodies, which step together and restart one by one."""
