"""The sandbox, in which a student draws rectangles and sees what IFDA makes of them."""
