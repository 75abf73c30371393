"""Processes, their limits and one queue, here or on Dask. Nothing here knows what a job does."""
