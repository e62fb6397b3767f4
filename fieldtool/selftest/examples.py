"""The inputs of the examples that are sessions. `cases` has what each must give."""

from fieldtool.selftest.recipe import Recipe

_CALORIMETER = (
    "meter_error=-0.4 gross_factor=1.0061 net_factor=1.0068 gas_volume=4"
    " condensate_mass=60.5 condensate_gas_volume=40.5"
)

A = Recipe("calorimeter", f"{_CALORIMETER} K=1.003", ("water_mass=3500 temperature_rise=10.35",))

B = Recipe(
    "calorimeter",
    f"{_CALORIMETER} barometer_kind=mercury barometer=102.95 barometer_temperature=19.1"
    " barometer_height=20 gas_temperature=18.2 gas_pressure=0.26",
    (
        "water_mass=3491 inlet_temperature=14.13 outlet_temperature=24.54",
        "water_mass=3514 inlet_temperature=14.28 outlet_temperature=24.65",
        "water_mass=3531 inlet_temperature=14.41 outlet_temperature=24.71",
    ),
)

C = Recipe(
    "bell",
    "throat_diameter=5.96 K=0.9996 C=0.6853 R=287.0774",
    (
        "bell_flow=19.98 bell_pressure=105.325 nozzle_pressure=105.275"
        " bell_temperature=19.85 nozzle_temperature=18.85",
    ),
)

D = Recipe(
    "bell",
    "throat_diameter=5.96 humidity=0 barometer_kind=digital barometer=98.40 bell_volume=500",
    tuple(
        "bell_overpressure=2.0 nozzle_overpressure=1.95 bell_temperature=20.1"
        f" nozzle_temperature=19.9 duration={duration}"
        for duration in ("91.02", "91.07", "90.98", "91.05", "91.00")
    ),
)

E = Recipe(
    "ion", "ion=F standard_potential=100 coverage_factor=2.1", ("temperature=25 counts=3378700",)
)

# ISO 6976:2016, Annex D, as transcribed in ErikvanderWerff/iso6976-py_2016; here in mol %.
ISO_1 = Recipe(
    "composition",
    "combustion_temperature=15 metering_temperature=15"
    " x_methane=93.3212 x_methane.u=0.0346 x_ethane=2.5656 x_ethane.u=0.0243"
    " x_propane=1.5368 x_propane.u=0.0148 x_nitrogen=1.0350 x_nitrogen.u=0.0195"
    " x_carbon_dioxide=1.5414 x_carbon_dioxide.u=0.0111",
)

ISO_2 = Recipe(
    "composition",
    "combustion_temperature=15.55 metering_temperature=15.55"
    " x_methane=93.1819 x_methane.u=0.0350 x_ethane=2.5618 x_ethane.u=0.0243"
    " x_nitrogen=1.0335 x_nitrogen.u=0.0195 x_carbon_dioxide=1.5391 x_carbon_dioxide.u=0.0111"
    " x_water=1.6837 x_water.u=0.0162",
)

METHANE = Recipe("composition", "x_methane=100")

ANEROID = Recipe(
    "calorimeter",
    "barometer_kind=aneroid barometer_correction=0.225 barometer_coefficient=-10",
    ("barometer=96.5 barometer_temperature=20",),
)
