"""SOLO2018's chapter 7 with its corrections, step by step in the source's symbols and units.

It shares no code with `heliofmu.tools.solo`, and is the peer against which every option is checked.
"""

from math import acos, cos, degrees, exp, pi, radians, sin, sqrt
from statistics import linear_regression

DAYS = [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31]
REFERENCE_DAYS = [15, 45, 74, 105, 135, 166, 196, 227, 258, 288, 319, 349]
CP = 1.16


def twelve(value):
    return value if isinstance(value, list) else [value] * 12


def mean(values):
    return sum(value * days for value, days in zip(values, DAYS, strict=True)) / 365


def upstream(project, classic):
    """B, Kg1 and the transfer efficiency."""
    field, primary = project["collectors"], project["primary"]
    b, k, area = field.get("b"), field.get("k"), field["area_m2"]
    if b is None:
        xs = [difference / 1000 for difference in range(10, 70, 10)]
        slope, b = linear_regression(xs, [field["eta0"] - field["a1"] * x - field["a2"] * x * x * 1000 for x in xs])
        k = -slope
    kt = 7 + 0.7 * area if classic else 5 + 0.5 * area
    if "pipe_length_m" in primary:
        kt = primary["pipe_length_m"] * primary["pipe_loss_w_m_k"]
    kg1, pech = k + kt / area, primary.get("exchanger_w_m2_k", 50 if classic else 100)
    q1, regulation = (10, 0.95) if "thermosiphon" in primary["scheme"] else (40, 0.9)
    r = q1 / kg1
    gross = {
        "external": r / ((q1 + pech) / pech + 1 / (exp(1 / r) - 1)),
        "immersed": (1 - 1 / (2 * r + 12 * r * q1 / pech)) / (1 + q1 / pech / r),
        "direct": 1 - 1 / (2 * r),
    }
    return b, kg1, regulation * gross[primary["scheme"].split("-")[0]]


def stock(store, classic):
    """The volume and CR."""
    if "volume_l" in store:
        return store["volume_l"], store["cooling_constant_wh_l_k_day"]
    v = store["tank_volume_l"] / 1000
    d = (4 * v / pi / 2) ** (1 / 3)
    surface = 7.1328 * (1000 * v) ** 0.6485 / 100 if classic else pi * d * d / 2 + pi * 2 * d * d
    conductance = surface / (store["insulation_cm"] / 100 / store["insulation_w_m_k"] + 0.1)
    return store["tanks"] * 1000 * v, (1.1 + 0.05 / v) * conductance * 24 / (1000 * v)


def loop_conductance(loop, volumes, air):
    if loop["model"] == "length":
        return loop["length_m"] * loop["loss_w_m_k"]
    if loop["model"] == "flow":
        return loop["flow_l_h"] * loop["drop_k"] * CP / (55 - (min(air) + 20) / 2)
    return mean(volumes) / 100 * {"none": 0, "good": 6 * 0.2, "average": 9 * 0.3, "poor": 12 * 0.4}[loop["model"]]


def incidence(latitude, declination, tilt, azimuth, hour):
    la, de, ti, az, ho = map(radians, (latitude, declination, tilt, azimuth, (hour - 12) * 15))
    cosine = sin(de) * sin(la) * cos(ti) - sin(de) * cos(la) * sin(ti) * cos(az) + cos(de) * cos(la) * cos(ti) * cos(ho)
    cosine += cos(de) * sin(la) * sin(ti) * cos(az) * cos(ho) + cos(de) * sin(ti) * sin(az) * sin(ho)
    return max(0, 1 - 7e-7 * round(degrees(acos(cosine))) ** 3)


def pinch(circuit, area, volume, rise):
    technical, sanitary = CP * 1000 * circuit.get("flow_m3_h", area * 0.04), CP * 0.5 * volume
    least, r = min(technical, sanitary), min(technical, sanitary) / max(technical, sanitary)
    nut = circuit.get("exchanger_w_k", area * 100) / least
    efficiency = nut / (1 + nut) if r == 1 else (1 - exp(-nut * (1 - r))) / (1 - r * exp(-nut * (1 - r)))
    return rise - efficiency * least * rise / sanitary


def printed_solo(project):
    """Each month's need, loop loss, solar and primary production, in kWh."""
    site, field, store, demand = (project[name] for name in ("site", "collectors", "store", "demand"))
    classic, air, area = project.get("defaults") == "classic", site["air_temperature"], field["area_m2"]
    (b, kg1, transfer), (capacity, cr), tmax = (
        upstream(project, classic),
        stock(store, classic),
        store["max_temperature"],
    )
    cold, hot = twelve(demand["cold_temperature"]), twelve(demand["hot_temperature"])
    if isinstance(cold[0], str):
        cold = [(value + mean(air)) / 2 + 3 * (cold[0] == "esm2+3") for value in air]
    drawn = zip(twelve(demand["daily_volume_l"]), twelve(demand.get("distributed_temperature", hot)), strict=True)
    volumes = [volume * (at - cold[m]) / (hot[m] - cold[m]) for m, (volume, at) in enumerate(drawn)]
    room = air if store["room_temperature"] == "outdoor" else twelve(store["room_temperature"])
    kg, sign = loop_conductance(project["loop"], volumes, air), 1 if site["latitude"] >= 0 else -1
    latitude, azimuth = sign * site["latitude"], field["azimuth"] - 180 if sign > 0 else -field["azimuth"]

    def central(m, tef, tref):
        declination = sign * 23.45 * sin(radians(0.986 * REFERENCE_DAYS[m] - 80))
        factor = sum(incidence(latitude, declination, field["tilt"], azimuth, hour) for hour in (10, 12)) / 2
        available = site["plane_irradiation_kwh_m2_day"][m] * (1 if classic else factor) * 3.6e6
        power = 650 + 800 * sin(radians(1.8 * (60 - latitude + declination)))
        if min(volumes[m], available, power) <= 0:
            return 0
        need = volumes[m] * (tref - tef) * 3600 * CP
        s = 0.8 * 3600 * cr * capacity / (volumes[m] * 3600 * CP)
        t = (air[m] - tef + b * power / kg1) / (tref - tef)
        q = need * power / (available * area * kg1 * transfer * (tref - tef))
        z = volumes[m] / (t * capacity) * (1 + (tref - tef) * t / tmax)
        f2 = (t / (1 + q) + s * (room[m] - tef) / (tref - tef)) / (1 + s)
        return need / sqrt(1 + 2 / (exp(min(2 * f2 * f2, 700)) - 1) + 0.2 * z * z) / 3.6e6 if min(t, f2) > 0 else 0

    for m, (volume, days) in enumerate(zip(volumes, DAYS, strict=True)):
        loop, tef, tref, pipes = 24 * kg * (55 - (20 + air[m]) / 2) / 1000, cold[m], hot[m], 0
        if project["loop"]["solar_gains"] and volume:
            tref = min(tmax, tref + 1000 * loop / CP / volume)
        solar, primary = central(m, tef, tref), 0
        if solar and (circuit := project.get("technical_water")) is not None:
            rise = 1000 * solar / (CP * volume)
            pipes = 24 * circuit.get("length_m", 10) * circuit.get("loss_w_m_k", 0.3) * (tef + rise - room[m]) / 1000
            tef, tref = (value + pinch(circuit, area, volume, rise) for value in (tef, tref))
            solar = central(m, tef, tref)
        if solar:
            outlet = tef + (tref - tef) * solar / (CP * volume * (tref - tef) / 1000)
            solar, primary = max(0, solar - pipes), max(0, solar + (outlet - room[m]) * capacity * cr / 1000)
        yield [days * value for value in (CP * volume * (hot[m] - cold[m]) / 1000, loop, solar, primary)]
