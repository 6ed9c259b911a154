"""Pictures: tidy data or a schedule go in, and a figure comes out.

A study's figures are `means.py` and `progress.py`, drawn with seaborn by `series.py` on the page of `canvas.py`.
The Gantt chart starts at `gantt`.
"""
