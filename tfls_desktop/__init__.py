"""Plans freight trains from loading stations for the fewest car-hours."""
