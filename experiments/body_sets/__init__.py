"""Sets of evolved bodies, for training and testing general controllers."""
