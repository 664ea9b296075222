"""`Lindenform/Locomotion-v1`: the benchmark for learned controllers, on measured servos."""
