"""Figures of a study, and the Gantt chart."""
