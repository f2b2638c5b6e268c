"""Arrays in, arrays out: the mathematics of sections 2 to 4 of the paper."""
