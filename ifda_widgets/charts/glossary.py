"""Short explanations of the terms that the charts and controls use."""

WIDTHS_AT_EVERY_DELTA = "The Mahalanobis rule uses widths at every δ"
GLOSSARY = {
    "δ": "δ is the weight of an interval's width, compared with its centre. At 0 only centres "
    "count, under the paper's rule. At the maximum, 1/4, its distance compares the two ends. "
    f"{WIDTHS_AT_EVERY_DELTA}. Each name under the slider is a distribution of the readings inside "
    "an interval, and has its own δ.",
    "Fisher ratio": "This is the variation between the classes divided by the variation within "
    "them, along one direction, on the training rows. Each δ measures variation differently, so "
    "the ratio can fall while accuracy rises.",
    "Direction": "A direction is a weighted sum of the variables, chosen to separate the classes. "
    "It turns each row into one interval, with a centre and a width.",
    "Barycentre": "The barycentre is the average interval of a class. It has the mean centre and "
    "the mean width of the class's training rows. The paper's rule assigns a row to the class "
    "whose barycentre is nearest.",
    "Orthogonality": "This says how each direction must differ from the earlier ones. With "
    "Uncorrelated, the projected centres are uncorrelated within the classes, so units do not "
    "matter. With Usual, the directions are at right angles in the units of your data.",
    "ℓDAC": "This compares a row's distance to its own class with its distance to the nearest "
    "other class. Near 0, its own class is much nearer. Above 0.5, the row is misclassified.",
    "Farness": "Farness measures how far a row is from its own class. A farness of 0.99 means "
    "that the row is farther than about 99% of that class's training rows.",
    "τ": "A row is unusual for a class if its farness is above the threshold τ. A row that is "
    "unusual for every class is a global outlier.",
    "Robust fit": "A plain fit uses every value as it is, so one gross value (a value very far "
    "from all the others) can ruin it. A robust fit replaces each gross or missing bound with an "
    "estimate from the row's other bounds. It does not find small errors or wrong labels.",
    "Imputed value": "This is a robust fit's estimate of a missing or gross bound, computed from "
    "the row's other bounds. The row is drawn with these estimates. If more than half of its "
    "bounds were replaced, its predicted class is only a guess. A row with a gross bound is a "
    "global outlier, whatever its farness is.",
    "Beyond the edge": "If the axes included a gross value, the other rows would be too close "
    "together to see. So a row outside the axes is drawn at the edge, with an arrow. The fit "
    "still uses the value, which may also move the barycentre of its class outside the axes.",
    "Macro F1": "The F1 of a class is the harmonic mean of its recall (the proportion of its rows "
    "that are classified correctly) and its precision (the proportion of its predictions that are "
    "correct). Macro F1 is the mean of F1 over the classes.",
    "G-mean": "This is the geometric mean of the classes' recalls. The recall of a class is the "
    "proportion of its rows that are classified correctly. If one recall is 0, the G-mean is 0.",
    "Band": "The band shows sampling variability. It contains 95% of the accuracies when the rows "
    "are resampled with replacement. If there are groups, whole groups are resampled. With few "
    "groups, the band is only approximate, and is too narrow.",
    "Mosaic": "Each column is a true class, and its width is proportional to the number of rows. "
    "Its blocks show the predicted classes of those rows, with the correct predictions at the "
    "bottom.",
    "IntervalQDA": "This classifier is not from the paper. It estimates a separate covariance "
    "matrix of the centres and log widths for each class. It has no δ and no directions, so there "
    "is nothing to tune.",
    "Calibration": "Farness is estimated from a sample of distances. The paper uses those of the "
    "training rows, which are too small, so too many new rows are marked as outliers. With "
    "held-out rows, each distance comes from a model that was fitted without that row. This takes "
    "ten more fits.",
    "Balanced accuracy": "This is the mean of the classes' recalls. The recall of a class is the "
    "proportion of its rows that are classified correctly. A small class counts as much as a "
    "large one.",
    "Latent distribution": "This is the assumed distribution of the readings inside an interval. "
    "It determines δ, which is the weight of the ranges, or widths, in the distance.",
    "Mallows distance": "Match the readings of two intervals by quantile: the smallest with the "
    "smallest, the median with the median, and so on. The distance is the square root of their "
    "mean squared difference.",
    "Benchmark": "The benchmark is the same classifier, computed from the true population instead "
    "of a sample.",
    "ACV": "ACV is the absolute value of the cosine of the angle between the fitted direction and "
    "the benchmark's direction. So 1 − ACV is 0 when they are the same.",
    "Importance": "In each fold's test rows, one variable's centres are shuffled while its ranges "
    "stay, or the reverse. The drop in the score says how much this model relies on that part. "
    "Variables that are alike can stand in for each other, and then each looks needless.",
    "Silhouette": "The silhouette value is 1 − 2 ℓDAC. It is near 1 when a row's own class is "
    "much nearer than any other, and below 0 when the row is misclassified.",
}


def explained(*terms: str) -> list[list[str]]:
    """Return [term, explanation] pairs, as the browser takes them."""
    return [[term, GLOSSARY[term]] for term in terms]
