"""A capstone for nbgrader. The hidden tests in ``capstone.ipynb`` do all the marking."""
