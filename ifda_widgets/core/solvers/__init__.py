"""What the paper leaves out or only cites.

``solve`` finds the directions: it calls ``faces`` (exact), ``search`` or ``slsqp``, on scatter
that ``conditioning`` has made solvable. ``calibration`` fits farness, and ``mahalanobis`` is a
second classification rule.
"""
