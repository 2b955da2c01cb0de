"""The tables that `benchmark.py` writes."""
