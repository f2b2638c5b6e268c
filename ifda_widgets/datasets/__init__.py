"""Example interval tables: ``load_*`` returns real data, and ``make_*`` simulated data."""

from .downloaded import load_cars, load_china_temperature, load_credit_card
from .generated import make_simulation
from .rtt import make_rtt
from .smartwatch import load_smartwatch
from .weather import load_weather
from .wifi import load_wifi

__all__ = [
    "load_cars",
    "load_china_temperature",
    "load_credit_card",
    "load_smartwatch",
    "load_weather",
    "load_wifi",
    "make_rtt",
    "make_simulation",
]
