"""Other programs as hosts of our FMUs: a small one in C, and EnergyPlus."""
