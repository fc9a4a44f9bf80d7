"""What a month is, what makes a roster legal, and how fair it is."""
