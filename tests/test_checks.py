"""The checks refuse wrong answers and name them. test_notebooks.py has them pass the solutions."""

import re
import subprocess
import sys
from inspect import signature
from math import exp, log, sqrt

import numpy as np
import pandas as pd
import pytest

import ifda_widgets as iw
from ifda_widgets.teaching.exercises.answers import WRONG, Number
from ifda_widgets.teaching.exercises.bank import EXERCISES
from ifda_widgets.teaching.exercises.checking import expected_parts
from tests.test_notebooks import TUTORIALS

STARTERS = "\n".join(path.read_text("utf-8") for path in TUTORIALS)
SLOW = ("shuffled-labels", "spikes", "drift")
# Earlier courses' answers, for the exercises that the present one leaves out.
EARLIER = {
    "new-people": {"accuracy": 0.88},
    "paired-readings": {"d": 7.35},
    "your-barycentre": {"centre": 8, "range": 1.5},
    "your-errors": {"errors": 2},
    "one-outlier": {"moves": 5, "any_right": "no"},
    "extra-directions": {"at_zero": 0, "at_quarter": 1.141},
    "exact-zeros": {"at_zero": 0, "at_quarter": 1},
    "local-or-global": {"overall": 0.7, "is_local": "yes", "is_global": "no"},
    "flagged-days": {"share": 0.108},
    "planted-label": {"region": "suspect", "is_global": "no"},
    "range-share": {"share": 0.013},
    "imbalance": {"score": "macro_f1"},
    "lazy-answer": {"lazy": 0.8, "mallows": 0.748, "with_priors": 0.857},
    "any-attack": {"errors": 0},
    "no-drift": {"share": 0.03},
    "worst-probe": {"probe": "São Paulo"},
    "weather-delta": {"least": 0.082, "greatest": 0.107},
    "trimming": {"accuracy": 0.608},
    "desert-day": {"season": "Spring", "flagged": "yes"},
    "ties": {"ifda": "no", "forest": "yes"},
    "lower-peak": {"slsqp": 1.36, "exact": 1.41},
    "skewed-law": {"lower": 2.48, "higher": 1.0},
    "one-direction": {"delta": 0.07, "accuracy": 0.839},
    "leading-variable": {"variable": "temperature"},
    "mosaic-block": {"width": 0.3, "height": 0.2},
    "priors": {"faulty": 7.89, "given": "sound"},
    "printed-ldac": {"silhouette": 0.61},
    "quadratic": {"errors": 2},
}


@pytest.fixture
def stand_in(tmp_path, monkeypatch):
    monkeypatch.setenv("IFDA_DATA_DIR", str(tmp_path))
    monkeypatch.setenv("IFDA_CACHE_DIR", str(tmp_path))
    with pytest.warns(iw.DataWarning, match="simulated"):
        return iw.datasets.load_credit_card(fallback=True)


def table_for(exercise, request):
    wanted = list(signature(EXERCISES[exercise]).parameters)
    if not wanted:
        return None
    if wanted == ["cards"]:
        return request.getfixturevalue("stand_in")
    if wanted == ["drawn"]:
        return iw.widgets.Sandbox().table
    if wanted == ["suspect"]:
        table = iw.datasets.make_simulation("A", random_state=0).drop(columns="class")
        return table.assign(X=[0, 16] * 125, zone=["A", "B"] * 2 + ["A", "D"] * 123)
    return iw.datasets.make_rtt("Hong Kong").iloc[::10]


def test_the_tutorials_and_the_checks_have_the_same_exercises():
    asked = set(re.findall(r'iw\.check\(\\"([\w-]+)', STARTERS))
    assert asked == set(EXERCISES) - set(EARLIER)


@pytest.mark.slow
@pytest.mark.parametrize("exercise", EARLIER)
def test_an_exercise_of_the_earlier_course_still_takes_its_answer(exercise, request):
    tables = {
        "cards": lambda: request.getfixturevalue("cards"),
        "drawn": lambda: iw.widgets.Sandbox().table,
        "rtt": lambda: iw.datasets.make_rtt("Hong Kong"),
    }
    data = next((tables[name]() for name in signature(EXERCISES[exercise]).parameters), None)
    assert iw.check(exercise, data=data, **EARLIER[exercise])


def test_the_regions_are_named_as_on_the_chart():
    days = iw.datasets.load_weather()
    X = days[["temperature"]]
    report = iw.IFDA().fit(X, days["season"]).diagnose(X, days["season"])
    chart = iw.charts.class_map(report, "Spring").to_json()
    assert all(name in chart for name in expected_parts("regions")["p"].options)
    assert iw.check("regions", p="Wrong, but typical", q="right unusual", r="Wrong, unusual")


@pytest.mark.parametrize(
    "exercise",
    [pytest.param(name, marks=[pytest.mark.slow] * (name in SLOW)) for name in EXERCISES],
)
def test_each_part_refuses_a_wrong_answer_and_tells_its_mistakes_apart(exercise, request):
    data = table_for(exercise, request)
    parts = expected_parts(exercise, data)
    wrong = {}
    for name, part in parts.items():
        if isinstance(part, Number):
            wrong[name] = part.value + 3 * 10.0**-part.decimals
        else:
            wrong[name] = next(option for option in part.options if option != part.value)
        assert part.fault(wrong[name])
        for mistake, value in part.slips.items():
            # A mistake may happen to do no harm; but if it does, it must get its own words.
            assert value == part.value or part.fault(value) == mistake
    assert iw.check(exercise, data=data, **wrong).verdict == "wrong"


@pytest.mark.parametrize(
    ("exercise", "answer", "words"),
    [
        ("first-interval", {"range": (1.4 + 0.4) / 2}, "half widths"),
        ("distance", {"d": sqrt(4**2 + 3**2 / 12)}, "half widths"),
        ("distance", {"d": 4**2 + 6**2 / 12}, "That is d²"),
        ("distance", {"d": sqrt(4**2 + 6**2)}, "its weight, δ"),
        ("distance", {"d": 4.4}, "at least 2 decimals"),
        ("distance", {"d": 5}, WRONG),
        ("delta-of-a-law", {"delta": 2 / 3}, "a quarter"),
        ("shadow", {"range": 2 * 8 - 6}, "subtracted widths"),
        ("inertia", {"between": 8 + 18}, "once for every row"),
        ("inertia", {"ratio": 14 / 60}, "within by between"),
        ("new-rectangle", {"to_b": sqrt(3**2 + 6**2 / 4)}, "asks for d²"),
        ("new-people", {"accuracy": 279 / 296}, "training rows"),
        ("new-people", {"accuracy": 88}, "percentage"),
        ("scores", {"recall_b": 21 / 28}, "precision"),
        ("scores", {"g_mean": (0.9 + 0.7 + 0.3) / 3}, "arithmetic mean"),
        ("priors", {"faulty": 2 + log(19)}, "doubled"),
        ("close-call", {"ldac": 1 / (1 + exp(-(9 - 4) / 2))}, "d² in place of d"),
        ("regions", {"p": "suspect"}, "farness again"),
        ("regions", {"p": "Right and typical"}, "ℓDAC again"),
        ("mirror", {"changes": "widths"}, "as wide as the original"),
        ("lda-ratio", {"within": 16 * 4 + 12}, "off the diagonal"),
        ("lda-ratio", {"within": 16 * 4 + 48 + 12}, "negative"),
        ("remedies", {"c": "leave out"}, "hide an error"),
        ("standard-error", {"lower": 0.78}, "two standard errors"),
        ("clear-gap", {"b": "yes"}, "includes 0"),
        ("weak-spot", {"rate": 19 / 24}, "share of all the errors"),
    ],
)
def test_a_usual_mistake_is_named(exercise, answer, words):
    feedback = iw.check(exercise, **answer)
    assert not feedback
    assert words in repr(feedback)
    assert "hint" in repr(feedback)


def test_the_cards_are_checked_on_the_table_that_the_student_has(cards, stand_in):
    assert iw.check("suspect-month", "User 1, Aug", data=cards)  # The paper's eighth row.
    assert not iw.check("suspect-month", "User 1, Aug", data=stand_in)
    assert "classified correctly" in repr(iw.check("suspect-month", "User 1, Jul", data=cards))
    assert "division by 2" in repr(iw.check("printed-ldac", 0.39, data=cards))


def test_a_drawing_is_checked_as_drawn():
    drawn = iw.from_bounds([[0, 0], [1, 0], [5, 5]], [[2, 1], [7, 1], [6, 6]], names=["x1", "x2"])
    assert iw.check(
        "your-barycentre", centre=2.5, range=4, data=drawn.assign(**{"class": [*"AAB"]})
    )
    with pytest.raises(ValueError, match="no class A"):
        iw.check("your-barycentre", centre=2.5, data=drawn.assign(**{"class": [*"BBC"]}))


def test_parts_are_marked_one_at_a_time():
    assert iw.check("shadow", centre=..., range=...).verdict == "open"
    half = iw.check("shadow", centre=8, range=...)
    assert not half
    assert half.remarks == ("centre: Right.", "range: This part is not answered yet.")
    assert iw.check("shadow", centre=8, range=22)


@pytest.mark.parametrize(
    "answer", [4.36, 4.35, np.float32(4.359), [4.359], np.array([[4.359]]), pd.Series([4.359])]
)
def test_a_number_may_be_rounded_or_wrapped(answer):
    assert iw.check("distance", answer)


@pytest.mark.parametrize(
    "answer", ["4.36", None, True, np.nan, np.inf, [4.36, 1], np.zeros((2, 2)), [], {}, print]
)
def test_what_is_not_one_number_gets_a_sentence(answer):
    assert re.search(r"Give (one|a finite) number", repr(iw.check("distance", answer)))


def test_a_word_may_be_in_any_case_but_must_be_an_option():
    assert iw.check("regions", p=" Overlap", q="UNUSUAL", r=np.array(["suspect"]))
    assert "from 'Right and typical'" in repr(iw.check("regions", p="top left"))


def test_feedback_keeps_the_answer_to_itself_and_is_safe_html():
    assert "4.3" not in repr(iw.check("distance", 5))
    page = iw.check("regions", p="<b>")._repr_html_()
    assert "Not yet" in page
    assert "&#x27;Right and typical&#x27;" in page


@pytest.mark.parametrize(
    ("arguments", "parts", "message"),
    [
        (["distanse", 1], {}, "Did you mean 'distance'"),
        (["shadow", 1], {}, "by name: 'centre', 'range'"),
        (["shadow"], {"center": 1}, "not 'center'"),
        (["suspect-month", "User 1, Aug"], {}, "add data=cards"),
    ],
)
def test_a_call_that_was_changed_says_how_to_mend_it(arguments, parts, message):
    with pytest.raises(ValueError, match=message):
        iw.check(*arguments, **parts)


def test_importing_the_package_does_not_load_the_checks():
    code = "import sys, ifda_widgets; sys.exit('ifda_widgets.teaching.exercises' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
