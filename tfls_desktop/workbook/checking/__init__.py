"""From a draft to a case, or to every problem in it."""
