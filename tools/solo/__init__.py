"""SOLO2018, the monthly method for solar hot water, and the step from its projects to scenarios."""

from .method import Solution, solve
from .plant import cooling_constant, linear_rating
from .project import (
    EXAMPLE,
    Collectors,
    Demand,
    IndividualTanks,
    Loop,
    Primary,
    Project,
    Site,
    Store,
    TechnicalWater,
    load_project,
)
from .report import write_solution
from .scenario import write_scenario
from .simulation import Simulated, simulate
from .transposition import plane_irradiation

__all__ = [
    "EXAMPLE",
    "Collectors",
    "Demand",
    "IndividualTanks",
    "Loop",
    "Primary",
    "Project",
    "Simulated",
    "Site",
    "Solution",
    "Store",
    "TechnicalWater",
    "cooling_constant",
    "linear_rating",
    "load_project",
    "plane_irradiation",
    "simulate",
    "solve",
    "write_scenario",
    "write_solution",
]
