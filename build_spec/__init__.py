"""Builds the program that runs without Python. `python3 dev.py bundle` is the command."""
