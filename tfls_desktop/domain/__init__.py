"""The planning problem, its rules and its costs. Standard library only."""
