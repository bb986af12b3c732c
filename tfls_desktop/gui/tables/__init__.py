"""Tables that can be searched, sorted, copied and, for input, edited."""
