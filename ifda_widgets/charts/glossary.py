"""Short explanations of the terms that the charts and controls use."""

GLOSSARY = {
    "δ": "How much an interval's width counts beside its centre. At 0 only centres count. "
    "At 1/4, the most, the two ends count. Each name under the slider is a way in which readings "
    "may spread inside an interval, and has its own δ.",
    "Fisher ratio": "The spread between the classes over the spread within them, along a "
    "direction, on the training rows. Each δ measures spread in its own way, so the ratio can "
    "fall while accuracy rises.",
    "Direction": "A weighted sum of the variables, chosen to keep the classes apart. It turns "
    "each row into one interval, with a centre and a width.",
    "Barycentre": "A class's average interval: the mean centre and width of its training rows. "
    "A row is given the class whose barycentre is nearest.",
    "Orthogonality": "How each direction must differ from those before it. Uncorrelated: their "
    "centres are uncorrelated within the classes, so units do not matter. Usual: they are at "
    "right angles in your units.",
    "ℓDAC": "Is another class nearer than the row's own? Near 0 the row is safely right; above "
    "0.5 it is misclassified.",
    "Farness": "How far a row is from its own class: 0.99 means farther than about 99% of that "
    "class's training rows.",
    "τ": "The farness past which a row counts as unusual. A row that is past τ for every class "
    "is a global outlier.",
    "Stand-in": "A robust fit's estimate of a bound that is missing or gross, made from the row's "
    "other bounds. The row is drawn where its stand-ins put it. If it lost over half of its "
    "bounds, its class is a guess. A gross bound makes it a global outlier, whatever its farness.",
    "Beyond the edge": "A gross value would squeeze all the other rows together, so the axes "
    "follow those. What lies farther out is drawn at the edge, with an arrow. The fit still uses "
    "the value, which may drag its class's barycentre out too.",
    "Macro F1": "For each class, the harmonic mean of the share of its rows that are found and "
    "the share of its predictions that are right; then the plain mean over the classes.",
    "G-mean": "The geometric mean, over the classes, of the share of each one's rows that are "
    "right. One class that is always missed makes it 0.",
    "Band": "Where 95% of the accuracies fall when the rows are drawn again at random, as whole "
    "groups where there are groups. With few groups it is a rough guide, and too narrow.",
    "Mosaic": "Each column is a true class, as wide as its share of the rows. Its blocks are what "
    "those rows were taken for, with the right answer at the bottom.",
    "IntervalQDA": "A classifier that is not from the paper. It learns each class's own spread of "
    "centres and log widths, so it has no δ and no directions, and nothing to tune.",
    "Calibration": "Which distances teach farness what is usual. The paper takes the training "
    "rows' own, which are too small, so too many new rows are flagged. Held out, each row is "
    "measured by a model fitted without it, which takes ten more fits.",
    "Tie": "A gap between two means that is within the standard deviation of either one's folds.",
    "Balanced accuracy": "The mean, over the classes, of the share of each one's rows that are "
    "right. A small class counts as much as a large one.",
    "Latent law": "How the readings are taken to spread inside an interval. It sets δ, the weight "
    "of the ranges, or widths, in the distance.",
    "Mallows distance": "Pair off two intervals' readings, smallest with smallest and so on. It is "
    "the root of their mean squared gap.",
    "Benchmark": "The same rule, but made from the true population and not from a sample.",
    "ACV": "The absolute cosine between the fitted direction and the benchmark's. So 1 − ACV is 0 "
    "when they agree.",
    "Silhouette": "1 − 2 ℓDAC: near 1 for a row that is safely right, and below 0 for an error.",
}


def explained(*terms: str) -> list[list[str]]:
    """Return [term, explanation] pairs, as the browser takes them."""
    return [[term, GLOSSARY[term]] for term in terms]
