"""Instances: the model, and reading and writing its file formats."""
