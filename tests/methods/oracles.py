"""The models of the gas methods, written a second time for GTC from their specification."""

import math

from GTC import cos, exp, sqrt

BAROMETER = {"barometer": {"limit": 0.015}, "barometer_temperature": {"limit": 0.5}}
CALORIMETER = BAROMETER | {
    name: {"limit": limit}
    for name, limit in {
        "gas_temperature": 0.5, "gas_pressure": 0.010, "meter_error": 0.1,
        "gross_factor": 0.002, "net_factor": 0.002, "inlet_temperature": 0.085,
        "outlet_temperature": 0.085, "temperature_rise": 0.12, "water_mass": 1, "water_tare": 1,
        "gas_volume": 0.02, "condensate_mass": 1, "condensate_tare": 0.5,
        "condensate_gas_volume": 0.02, "K": 0.001, "water_heat_capacity": 0.008, "latent_heat": 25,
    }.items()
}  # fmt: skip

# ISO 6976:2016, as given in the R package ISO6976.2016. Columns are by TEMPERATURES.
TEMPERATURES = (0, 15, 15.55, 20, 25)
# fmt: off
GASES = {
    "x_methane": (16.04246, "CHHHH", (0.04886, 0.04452, 0.04437, 0.04317), 0.0005,
                  (892.92, 891.51, 891.46, 891.05, 890.58), 0.19),
    "x_ethane": (30.06904, "CCHHHHHH", (0.0997, 0.0919, 0.0916, 0.0895), 0.0011,
                 (1564.35, 1562.14, 1562.06, 1561.42, 1560.69), 0.51),
    "x_hydrogen_sulphide": (34.08088, "HHS", (0.1006, 0.0923, 0.0920, 0.0898), 0.0023,
                            (562.93, 562.38, 562.36, 562.19, 562.01), 0.23),
    "x_hydrogen": (2.01588, "HH", (-0.01,) * 4, 0.025,
                   (286.64, 286.15, 286.13, 285.99, 285.83), 0.02),
    "x_nitrogen": (28.0134, "NN", (0.0214, 0.0170, 0.0169, 0.0156), 0.001, (0,) * 5, 0),
    "x_carbon_dioxide": (44.0095, "COO", (0.0821, 0.0752, 0.0749, 0.0730), 0.002, (0,) * 5, 0),
    "x_argon": (39.948, ["Ar"], (0.0307, 0.0273, 0.0272, 0.0262), 0.001, (0,) * 5, 0),
}
U_ATOM = {"C": 0.0004, "H": 0.000035, "N": 0.0001, "O": 0.00015, "S": 0.0025, "Ar": 0.0005}
Z_AIR = (0.999419, 0.999595, 0.999601, 0.999645)
LATENT = (45.064, 44.431, 44.408, 44.222, 44.013)
# fmt: on


def atmosphere(x, beyond=-1):
    kind, p = x.entries["barometer_kind"], x("barometer") + x("barometer_correction", 0)
    t = x("barometer_temperature") if "barometer_temperature" in x else 20
    if kind == "aneroid":
        p = p + x("barometer_coefficient") * t * 1e-3
    if kind == "mercury":
        p = p * (1 - t * 1.634e-4 / (1 + 1.818e-4 * t))
    if kind == "mercury" and "latitude" in x:
        c = cos(x("latitude") * math.pi / 90)
        g = 9.80620 * (1 - 0.0026442 * c - 0.0000058 * c**2) - 3.086e-6 * x.optional("altitude")
        p = p * g / 9.80665
    if abs(x.entries.get("barometer_height", 0)) > beyond:
        p = p * (1 + 9.80665 * x("barometer_height", 0) / (287.05 * (273.15 + t)))
    return p


def saturation(t):
    tau = 1 - (t + 273.15) / 647.096
    series = -7.85951783 * tau + 1.84408259 * tau**1.5 - 11.7866497 * tau**3
    series += 22.6807411 * tau**3.5 - 15.9618719 * tau**4 + 1.80122502 * tau**7.5
    return 22064 * exp(647.096 / (t + 273.15) * series)


def before_factors(x):
    if "K" in x:
        K = x("K")
    else:
        t = x("gas_temperature")
        K = 293 * (atmosphere(x, 10) + x("gas_pressure") - saturation(t)) / ((273 + t) * 101.325)
    litres = 1000 * (1 - x("meter_error") / 100) * K
    if "temperature_rise" in x:
        rise = x("temperature_rise")
    else:
        rise = x("outlet_temperature") - x("inlet_temperature")
    heat = x("water_heat_capacity", 4.187) * (x("water_mass") - x.optional("water_tare")) * rise
    latent = x("latent_heat", 2454) * (x("condensate_mass") - x.optional("condensate_tare"))
    gross = heat / x("gas_volume") / litres
    return {"gross": gross, "net": gross - latent / x("condensate_gas_volume") / litres}


def calorimeter(x, factors=None):
    factors = factors or {name: x(f"{name}_factor") for name in ("gross", "net")}
    results = {name: raw * factors[name] for name, raw in before_factors(x).items()}
    if "metered_volume" in x:
        results["energy"] = x("metered_volume") * results["net"]
    return results


def mole_fractions(x):
    total = sum(x.entries[name] for name in GASES if name in x)
    if abs(total - 100) > 1e-7:
        total = sum(x(name) for name in GASES if name in x)
    return {name: x(name) / total for name in GASES if name in x}


def composition(x):
    t = x.entries.get("metering_temperature", 20)
    burnt = TEMPERATURES.index(x.entries.get("combustion_temperature", 20))
    metered = TEMPERATURES.index(t)
    root = gross = hydrogen = mass = 0
    for name, part in mole_fractions(x).items():
        M, atoms, s, u_s, Hg, u_Hg = GASES[name]
        root += part * x.figure(("s", name), s[metered], u_s)
        gross += part * x.figure(("Hg", name), Hg[burnt], u_Hg)
        hydrogen += part * atoms.count("H")
        mass += part * (M + sum(x.figure(("atom", a), 0, U_ATOM[a]) for a in atoms))
    Z = 1 - root**2
    kelvin = (60 + 459.67) * 5 / 9 if t == 15.55 else t + 273.15
    V = Z * x.figure("gas constant", 8.3144621, 7.5e-6) * kelvin / 101.325
    relative = mass / x.figure("air", 28.96546, 0.00017) * x.figure("Z", Z_AIR[metered], 15e-6) / Z
    return {
        "gross": gross / V,
        "net": (gross - x.figure("L", LATENT[burnt], 0.004) * hydrogen / 2) / V,
        "density": mass / V,
        "relative_density": relative,
        "wobbe_gross": gross / V / sqrt(relative),
    }
