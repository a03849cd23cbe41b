"""From plain Python functions to cached machine code that needs neither Python nor Numba to run."""
