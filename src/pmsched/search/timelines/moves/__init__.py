"""The moves. Each changes the timelines in place, if it sees a way to raise the energy by less than it is allowed.

The walk then keeps or undoes the change by its true energy, so a poor estimate costs time and is never wrong.
"""
