"""Where to put wind turbines: case 1 of IEA Wind Task 37 (Baker and others, 2019).

A simulator as lsgo expects one: it reads a point on each line, and prints its outputs on each line.
A point is `x y x y ...` in metres, for 16, 36 or 64 turbines. The outputs are the year's energy in
MWh, and then in metres how far each turbine is outside the farm and each pair is too close.

    lsgo run --command 'python3 examples/wind_farm.py' --dim 32 --lower -1300 --upper 1300 \\
        --inequalities 136 --maximize --budget 3e5 --workers 4 --out farm.json
    python3 examples/wind_farm.py --draw farm.json > farm.svg

Wakes widen in a straight line and have a Gaussian profile (Bastankhah and Porté-Agel, 2014).
"""

import json
import math
import sys
from itertools import combinations
from pathlib import Path

Position = tuple[float, float]

RADII = {16: 1300.0, 36: 2000.0, 64: 3000.0}  # m, of the farm for each number of turbines
ROTOR_DIAMETER = 130.0  # m
MIN_SPACING = 2 * ROTOR_DIAMETER
THRUST_COEFFICIENT = 8 / 9
WAKE_GROWTH = 0.0324555
CUT_IN_SPEED, WIND_SPEED = 4.0, 9.8  # m/s
RATED_POWER = 3.35  # MW, at that wind speed
HOURS = 8760

# The share of the year in which the wind comes from each of 16 directions, clockwise from north.
WIND_ROSE = [
    *(0.025, 0.024, 0.029, 0.036, 0.063, 0.065, 0.100, 0.122),
    *(0.063, 0.038, 0.039, 0.083, 0.213, 0.046, 0.032, 0.022),
]


def speed_deficit(downwind: float, across: float) -> float:
    """The share of the wind's speed that is lost at a place behind one turbine."""
    width = WAKE_GROWTH * downwind + ROTOR_DIAMETER / math.sqrt(8)
    loading = THRUST_COEFFICIENT * ROTOR_DIAMETER**2 / (8 * width**2)
    return (1 - math.sqrt(1 - loading)) * math.exp(-((across / width) ** 2) / 2)


def power(turbines: list[Position], bearing: float) -> float:
    """The farm's power in one wind. Deficits add as squares, and power grows as a cube."""
    east, north = -math.sin(bearing), -math.cos(bearing)
    in_wind = [(x * east + y * north, x * north - y * east) for x, y in turbines]
    total = 0.0
    for along, across in in_wind:
        deficits = (speed_deficit(along - a, across - b) for a, b in in_wind if a < along)
        speed = WIND_SPEED * (1 - math.hypot(*deficits))
        total += RATED_POWER * max(0.0, (speed - CUT_IN_SPEED) / (WIND_SPEED - CUT_IN_SPEED)) ** 3
    return total


def energy(turbines: list[Position]) -> float:
    """The MWh of a year."""
    winds = enumerate(WIND_ROSE)
    return HOURS * sum(share * power(turbines, k * math.tau / len(WIND_ROSE)) for k, share in winds)


def trespasses(turbines: list[Position]) -> list[float]:
    """The inequalities, each of which must be at most 0."""
    outside = [math.hypot(*turbine) - RADII[len(turbines)] for turbine in turbines]
    return outside + [MIN_SPACING - math.dist(a, b) for a, b in combinations(turbines, 2)]


def draw(turbines: list[Position]) -> str:
    """The farm as SVG, north up. Discs touch at the least spacing; spokes are the wind rose."""
    radius = RADII[len(turbines)]
    edge = 1.4 * radius
    shapes = [
        f'<rect x="{-edge}" y="{-edge}" width="{2 * edge}" height="{2 * edge}" fill="white"/>',
        f'<circle r="{radius}" fill="#f3f6f0" stroke="#777" stroke-width="{radius / 200}"/>',
    ]
    for k, share in enumerate(WIND_ROSE):
        length, angle = 1.3 * radius * share, 360 * k / len(WIND_ROSE)
        spoke = f'd="M0 {-1.11 * radius:.0f}v{-length:.0f}" transform="rotate({angle})"'
        shapes.append(f'<path {spoke} stroke="#d08030" stroke-width="{radius / 40}"/>')
    for x, y in turbines:
        for size, colour in (MIN_SPACING / 2, "#c6d9ec"), (ROTOR_DIAMETER / 4, "#1f4e79"):
            shapes.append(f'<circle cx="{x:.0f}" cy="{-y:.0f}" r="{size}" fill="{colour}"/>')
    style = f'font-size="{radius / 12:.0f}" font-family="sans-serif" text-anchor="middle"'
    caption = f"{len(turbines)} turbines, {energy(turbines):,.0f} MWh a year"
    shapes.append(f'<text y="{1.34 * radius:.0f}" {style}>{caption}</text>')
    view = f'viewBox="{-edge} {-edge} {2 * edge} {2 * edge}" width="420" height="420"'
    return "\n".join([f'<svg xmlns="http://www.w3.org/2000/svg" {view}>', *shapes, "</svg>"])


def positions(point: list[float]) -> list[Position]:
    return list(zip(point[::2], point[1::2], strict=True))


def main() -> None:
    if sys.argv[1:2] == ["--draw"]:
        print(draw(positions(json.loads(Path(sys.argv[2]).read_text())["best_point"])))
        return
    for line in sys.stdin:
        turbines = positions([float(word) for word in line.split()])
        # Without the flush, the answer would wait in a buffer while lsgo waits for it.
        print(energy(turbines), *trespasses(turbines), flush=True)


if __name__ == "__main__":
    main()
