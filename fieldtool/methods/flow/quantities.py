"""The quantities of the bell method, in the order of the procedure."""

from fieldtool.methods import atmosphere, fractions
from fieldtool.model.quantity import Quantity, Spread, Stage
from fieldtool.uncertainty.sources import limit

_NATIONAL_BELL = limit(0.2179, "normal", relative=True)
_ABSOLUTE = limit(0.1, "normal", relative=True)
_OWN_CERTIFICATE = " The default uncertainty is the paper's: enter this bell's own certificate."
_GAUGE_SPREAD, _ABSOLUTE_SPREAD = Spread(0.04, percent=1), Spread(0.08, percent=0.08, drifts=True)
_GAS_SPREAD = Spread(0.3, series=0.15, drifts=True)

COMPOSITION = tuple(fractions.quantities(Stage.SETUP, optional=True))

# fmt: off
QUANTITIES = (
    Quantity(
        "gas", "Gas", choices=("air", "nitrogen", "methane", "composition"), default="air",
        reused=True, example="air",
        help="K, C and R are computed for it. With composition, enter the mole fractions too.",
    ),
    Quantity(
        "throat_diameter", "Throat diameter", "mm",
        uncertainty=limit(0.01, "triangular", relative=True),
        possible=(0.001, 1000), usual=(0.1, 100), example="5.96", stage=Stage.POINT, reused=True,
        of_one_point=True,
        help="From the nozzle's certificate: F = π d² / 4. Its error cancels in a comparison.",
    ),
    Quantity(
        "pipe_diameter", "Pipe diameter", "mm",
        possible=(0.01, 1e4), usual=(2, 1000), example="50", stage=Stage.POINT, reused=True,
        help="Optional. Turns the static pressure and temperature before the nozzle into"
        " stagnation values: p0 = p j^(κ / (κ − 1)), with j = 1 + (κ − 1) Ma² / 2.",
    ),
    Quantity(
        "back_pressure_limit", "Back-pressure limit", "", default=0.5,
        possible=(0.01, 1), example="0.75", stage=Stage.POINT, reused=True,
        help="From the nozzle's certificate: it is choked while outlet / nozzle pressure is less.",
    ),
    *atmosphere.QUANTITIES,
    Quantity(
        "humidity", "Humidity", "%", uncertainty=limit(3), possible=(0, 100), example="45",
        stage=Stage.RUN, condition=True, averaged=True, spread=Spread(5, drifts=True),
        help="Relative, in the bell. It must be stated for air; 0 means dry, and exact."
        " The mole fraction of water is h f psv / p (CIPM-2007).",
    ),
    Quantity(
        "bell_overpressure", "Bell overpressure", "kPa", uncertainty=limit(0.010),
        possible=(-50, 5000), usual=(-1, 15), example="2.0", stage=Stage.RUN, averaged=True,
        spread=_GAUGE_SPREAD,
        help="Gauge: p_bell = atmosphere + bell_overpressure.",
    ),
    Quantity(
        "bell_pressure", "Bell pressure", "kPa", uncertainty=_ABSOLUTE,
        possible=(1, 5000), usual=(70, 200), example="105.325", stage=Stage.RUN, averaged=True,
        spread=_ABSOLUTE_SPREAD,
        help="Absolute, in place of the overpressure and the barometer.",
    ),
    Quantity(
        "nozzle_overpressure", "Nozzle overpressure", "kPa", uncertainty=limit(0.010),
        possible=(-50, 5000), usual=(-10, 15), example="1.95", stage=Stage.RUN, averaged=True,
        spread=_GAUGE_SPREAD,
        help="Gauge, before the nozzle: p_nozzle = atmosphere + nozzle_overpressure.",
    ),
    Quantity(
        "nozzle_pressure", "Nozzle pressure", "kPa", uncertainty=_ABSOLUTE,
        possible=(1, 5000), usual=(70, 200), example="105.275", stage=Stage.RUN, averaged=True,
        spread=_ABSOLUTE_SPREAD,
        help="Absolute, before the nozzle, in place of the overpressure and the barometer.",
    ),
    Quantity(
        "bell_temperature", "Bell temperature", "degC", uncertainty=limit(0.15, "normal"),
        possible=(-60, 350), usual=(0, 45), example="20.1", stage=Stage.RUN, averaged=True,
        spread=_GAS_SPREAD,
        help="Of the gas in the bell. μ goes as 1 / T_bell.",
    ),
    Quantity(
        "nozzle_temperature", "Nozzle temperature", "degC", uncertainty=limit(0.15, "normal"),
        possible=(-60, 350), usual=(0, 45), example="19.9", stage=Stage.RUN, averaged=True,
        spread=_GAS_SPREAD,
        help="Of the gas before the nozzle. μ goes as sqrt(T_nozzle).",
    ),
    Quantity(
        "outlet_pressure", "Outlet pressure", "kPa", possible=(0, 5000), usual=(0, 200),
        example="40", stage=Stage.RUN, averaged=True, prompted=True, spread=Spread(8),
        help="Optional. Absolute, behind the nozzle. It shows that the nozzle is choked.",
    ),
    Quantity(
        "bell_volume", "Bell volume", "dm^3", uncertainty=_NATIONAL_BELL,
        possible=(0.001, 1e7), usual=(5, 2e4), example="500", stage=Stage.RUN, preset=True,
        spread=Spread(percent=0.1),
        help="Delivered in the duration: q = bell_volume / duration." + _OWN_CERTIFICATE,
    ),
    Quantity(
        "duration", "Duration", "s", uncertainty=limit(0.1),
        possible=(0.01, 1e6), usual=(5, 7200), example="91.02", stage=Stage.RUN,
        spread=Spread(0.1, percent=0.1, drifts=True),
        help="In seconds, or as 1:31.02: q = bell_volume / duration.",
    ),
    Quantity(
        "bell_flow", "Bell flow", "m^3/h", uncertainty=_NATIONAL_BELL,
        possible=(1e-6, 1e6), usual=(0.005, 2500), example="19.98", stage=Stage.RUN,
        spread=Spread(percent=0.11, drifts=True),
        help="In place of the volume and the duration." + _OWN_CERTIFICATE,
    ),
    Quantity(
        "leak_flow", "Leak flow", "m^3/h", default=0.0,
        possible=(-100, 100), usual=(-0.1, 0.5), example="0.002", group="Leak",
        help="Subtracted from the flow. The leak test in the menu measures it.",
    ),
    Quantity(
        "leak_duration", "Leak test time", "s", uncertainty=limit(0.1),
        possible=(0.01, 1e6), usual=(30, 1e5), example="10:00", group="Leak",
        help="leak_flow = leak_volume / leak_duration.",
    ),
    Quantity(
        "leak_volume", "Volume lost", "dm^3",
        possible=(-1e4, 1e4), usual=(-5, 50), example="0.3", group="Leak",
        help="In the leak test: leak_flow = leak_volume / leak_duration.",
    ),
    Quantity(
        "K", "K", "", uncertainty=limit(0.05, relative=True),
        possible=(0.1, 2), usual=(0.95, 1.01), example="0.9996", group="Gas properties",
        stands_in=True,
        help="The compressibility factor in the bell. Computed unless it is entered.",
    ),
    Quantity(
        "C", "C", "", uncertainty=limit(0.005, relative=True),
        possible=(0.1, 2), usual=(0.6, 0.75), example="0.6853", group="Gas properties",
        stands_in=True,
        help="The critical flow function, ρ w sqrt(R T0) / p0. Computed unless it is entered.",
    ),
    Quantity(
        "R", "R", "J/(kg K)",
        possible=(10, 5000), usual=(180, 600), example="287.08", group="Gas properties",
        stands_in=True,
        help="The specific gas constant. Computed unless it is entered.",
    ),
    Quantity(
        "humidity_allowance", "Humidity allowance", "%", default=0.0, uncertainty=limit(20),
        allowed=(0,), example="0", group="Gas properties", reused=True,
        help="Measured humidity effects depart from theory. Its uncertainty is that share of the"
        " humidity correction.",
    ),
)
# fmt: on
