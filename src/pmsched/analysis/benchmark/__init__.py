"""benchmark.csv: `best.py` takes each instance's best schedule from a study, and `check.py` checks anyone's file."""
