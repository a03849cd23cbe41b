"""What a design's heat costs, from its figures and the user's prices."""

from collections.abc import Mapping
from typing import Any

from ...components.core import Record, real

COLUMNS = ("investment", "cost_of_heat", "payback_years")


class Prices(Record):
    """All in one currency."""

    fixed = real(0, "1", "Investment that does not depend on size", 0)
    area = real(0, "1", "Investment per m2 of collector", 0)
    volume = real(0, "1", "Investment per m3 of store", 0)
    heat = real(0, "1", "Price of a kWh of auxiliary heat", 0)
    electricity = real(0, "1", "Price of a kWh of electricity, used by pumps or made by PV", 0)
    maintenance = real(0, "1", "Yearly cost, as a share of the investment", 0, 1)
    years = real(20, "1", "Life of the system", 1, 100)
    discount_rate = real(0.03, "1", "Real discount rate", 0, 1)


def costs(figures: Mapping[str, Any], prices: Prices) -> dict[str, float | None]:
    """The levelised cost of a kWh saved, and the simple payback. Either is None where nothing is saved."""
    investment = prices.fixed + prices.area * figures["area_m2"] + prices.volume * figures["volume_m3"]
    rate, per_year = prices.discount_rate, 365 / figures["days"]
    annuity = rate / (1 - (1 + rate) ** -prices.years) if rate > 1e-12 else 1 / prices.years
    electricity = (figures["pump_electricity_kwh"] - figures["pv_kwh"]) * per_year
    running, saved = prices.maintenance * investment + prices.electricity * electricity, figures["saved_kwh"] * per_year
    earned = prices.heat * saved - running
    return {
        "investment": investment,
        "cost_of_heat": (annuity * investment + running) / saved if saved > 0 else None,
        "payback_years": investment / earned if earned > 0 else None,
    }
