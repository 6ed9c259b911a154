"""The solution methods, and the one entry point that runs them."""

from pmsched.methods.registry import BACKENDS, METHODS, Method, find_method, supports
from pmsched.methods.run import Run
from pmsched.methods.runner import solve

__all__ = ["BACKENDS", "METHODS", "Method", "Run", "find_method", "solve", "supports"]
