"""FMUs that need no Python: the blocks' compiled kernels, linked under the C of `layer/`."""
