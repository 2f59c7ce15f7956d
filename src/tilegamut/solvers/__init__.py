"""The algorithms, one to a file. They alone call the kernels."""
