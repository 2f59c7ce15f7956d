"""Compiled kernels, built from cython/. Only the solvers call them."""
