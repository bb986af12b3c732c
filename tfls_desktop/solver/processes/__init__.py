"""Child processes: the search workers and CBC."""
