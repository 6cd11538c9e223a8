"""Contact matrices: mean contacts a day, age group by age group."""
