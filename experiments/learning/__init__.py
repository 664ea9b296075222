"""Training policies on `Locomotion-v1`, and evaluating them by one protocol."""
