"""Convection outside and inside an evacuated tube (SOLARSYS, section 3.6), in W/(m2.K)."""

from .tube_records import Parameters

# The source's film coefficient jumps. Here it changes over this many kelvin, so that the outlet is continuous.
# A module that lingers at the jump cycles across it, and a wider band would shift those cycles.
FILM_BAND = 1e-5


def wind_film(wind_speed: float, air_temperature: float, diameter: float) -> float:
    """A tube in a cross wind, by eq. 3-9 to 3-11, with the air's properties in the three ranges of table 3.2.

    The table prints the coefficient as proportional to the wind; its own figures give the power 0.6. Calm air takes
    the equation's branch for Reynolds numbers under 1000.
    """
    if air_temperature <= 20:
        density, viscosity, conductivity = 1.220, 1.816e-5, 0.0254
    elif air_temperature <= 30:
        density, viscosity, conductivity = 1.191, 1.849e-5, 0.0258
    else:
        density, viscosity, conductivity = 1.149, 1.896e-5, 0.0265
    reynolds = max(wind_speed, 0.0) * diameter * density / viscosity
    nusselt = 0.43 + 0.48 * reynolds**0.5 if reynolds < 1000 else 0.24 * reynolds**0.6
    return float(nusselt * conductivity / diameter)


def oil_film(parameters: Parameters, wall_temperature: float) -> float:
    """Between the absorber and the fluid, `wall_temperature` being the mean of the two."""
    hot = min(max(0.5 + (wall_temperature - parameters.transition_temperature) / FILM_BAND, 0.0), 1.0)
    return (1 - hot) * parameters.cold_film_coefficient + hot * parameters.hot_film_coefficient
