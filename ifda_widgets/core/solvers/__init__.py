"""The optimisers that find the discriminant directions.

``solve`` calls ``faces`` (exact), ``search`` or ``slsqp``, on scatter that ``redundancy`` and
``conditioning`` have made solvable. The search is made of ``starts``, ``batch_ratio``, ``climb``,
``growth`` and ``peaks``, and ``repair`` checks its directions against one another.
"""
