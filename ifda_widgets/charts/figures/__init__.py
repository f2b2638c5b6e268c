"""One module for each kind of chart: results in, a Figure out."""
