"""Our results beside the paper's, and checks of the paper itself.

In go a study's runs and the paper's figures (`data/`); out come tables. Start at `comparison.py`.
"""
