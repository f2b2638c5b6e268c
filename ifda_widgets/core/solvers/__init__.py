"""What the paper leaves out or only cites.

``solve`` finds the directions: it calls ``faces`` (exact), ``search`` or ``slsqp``, on scatter
that ``redundancy`` and ``conditioning`` have made solvable. The search is made of ``starts``,
``landscape``, ``climb``, ``growth`` and ``peaks``, and ``repair`` checks its directions against one
another. ``calibration`` fits farness, and ``mahalanobis`` is a second classification rule.
"""
