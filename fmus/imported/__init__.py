"""Other people's FMUs as blocks, run through FMPy."""
