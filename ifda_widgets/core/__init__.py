"""The paper, section by section: arrays in, arrays out. Read the files in this order.

==============  =======  ==========================================================
File            Section  What it has
==============  =======  ==========================================================
``latent``      2.1      The laws of the points inside an interval, and δ (Table 1)
``mallows``     2.2-2.4  The distance, and Moore's projection
``scatter``     2.3, 3   The barycentres, and B_C, B_R, W_C and W_R
``ratio``       3        BI, WI, the Fisher ratio ξ and its gradient
``directions``  3        M, and the directions one after another (Algorithm 1)
``rule``        3        The nearest barycentre
``scores``      4, 5.1   The confusion matrix, and the scores from it
``farness``     4        From a distance to a farness
``ldac``        4        DAC, ℓDAC and the silhouette
``scenarios``   5.1      The populations of the simulation study
==============  =======  ==========================================================

Shapes use the paper's letters: n rows, p variables, g classes and s directions. ``solvers/`` finds
the directions, and ``extensions/`` has methods that are not in the paper.
No file here imports them.
"""
