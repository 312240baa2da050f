"""Where to put wind turbines, so that they take least wind from each other.

A simulator as lsgo expects one: it reads a point on each line and prints a value on each line.
A point is `x y x y ...` in metres, and the value is the farm's mean power in megawatts.

    lsgo run --command 'python3 examples/wind_farm.py' --dim 40 --lower 0 --upper 1500 \\
        --maximize --budget 20000 --workers 4 --journal farm.journal

Wakes widen in a straight line and have a Gaussian profile (Bastankhah and Porté-Agel, 2014). The
turbine and the wind rose are made up.
"""

import math
import sys
from itertools import combinations

Position = tuple[float, float]

ROTOR_DIAMETER = 120.0  # m
THRUST_COEFFICIENT = 0.8
WAKE_GROWTH = 0.035
FREE_POWER = 3.0  # MW, of a turbine in no wake
MIN_SPACING = 2 * ROTOR_DIAMETER

# The bearing that the wind comes from, in degrees, and its share of the year.
WIND_ROSE = {0: 0.05, 45: 0.06, 90: 0.09, 135: 0.08, 180: 0.12, 225: 0.24, 270: 0.26, 315: 0.10}


def speed_deficit(downwind: float, across: float) -> float:
    """The share of the wind's speed that is lost at a place behind one turbine."""
    width = WAKE_GROWTH * downwind + ROTOR_DIAMETER / math.sqrt(8)
    loading = THRUST_COEFFICIENT * ROTOR_DIAMETER**2 / (8 * width**2)
    return (1 - math.sqrt(1 - loading)) * math.exp(-((across / width) ** 2) / 2)


def power(turbines: list[Position], bearing: float) -> float:
    """The farm's power in one wind. Deficits add as squares; power is the cube of speed."""
    east, north = -math.sin(math.radians(bearing)), -math.cos(math.radians(bearing))
    in_wind = sorted((x * east + y * north, x * north - y * east) for x, y in turbines)
    total = 0.0
    for index, (along, across) in enumerate(in_wind):
        deficits = (speed_deficit(along - a, across - b) for a, b in in_wind[:index])
        total += FREE_POWER * max(0.0, 1 - math.hypot(*deficits)) ** 3
    return total


def worth(turbines: list[Position]) -> float:
    """The mean power, less a penalty for each pair of turbines that stand too close."""
    crowding = sum(
        max(0.0, 1 - math.dist(a, b) / MIN_SPACING) for a, b in combinations(turbines, 2)
    )
    mean_power = sum(share * power(turbines, bearing) for bearing, share in WIND_ROSE.items())
    return mean_power - 10 * FREE_POWER * crowding


def main() -> None:
    for line in sys.stdin:
        numbers = [float(word) for word in line.split()]
        # Without the flush, the answer would wait in a buffer while lsgo waits for it.
        print(worth(list(zip(numbers[::2], numbers[1::2], strict=True))), flush=True)


if __name__ == "__main__":
    main()
