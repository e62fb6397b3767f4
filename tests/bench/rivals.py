"""What a metrologist would write without fieldtool. Each is run as a script, by its name."""

import math
import sys
import time

ROOT_3 = math.sqrt(3)
# Example A: each input with its rectangular limit.
EXAMPLE_A = {
    "c": (4.187, 0.008),
    "water": (3500, 1),
    "rise": (10.35, 0.12),
    "volume": (4, 0.02),
    "error": (-0.4, 0.1),
    "K": (1.003, 0.001),
    "f_gross": (1.0061, 0.002),
    "f_net": (1.0068, 0.002),
    "r": (2454, 25),
    "condensate": (60.5, 1),
    "burnt": (40.5, 0.02),
}


def gtc_budget():
    import GTC

    x = {
        name: GTC.ureal(value, limit / ROOT_3, label=name)
        for name, (value, limit) in EXAMPLE_A.items()
    }
    scale = 1000 * (1 - x["error"] / 100) * x["K"]
    raw = x["c"] * x["water"] * x["rise"] / (x["volume"] * scale)
    net = (raw - x["r"] * x["condensate"] / (x["burnt"] * scale)) * x["f_net"]
    for result in (raw * x["f_gross"], net):
        print(result, GTC.reporting.k_factor(result.df), list(GTC.reporting.budget(result)))
    assert round(net.u, 6) == 0.286657


def suncal_budget():
    import suncal

    scale = "(1000*(1-error/100)*K)"
    raw = f"c*water*rise/(volume*{scale})"
    model = suncal.Model(
        f"gross = {raw}*f_gross", f"net = ({raw} - r*condensate/(burnt*{scale}))*f_net"
    )
    for name, (value, limit) in EXAMPLE_A.items():
        model.var(name).measure(value).typeb(dist="uniform", a=limit)
    result = model.calculate_gum()
    print(result.expected, result.uncertainty, result.proportions())
    assert round(float(result.uncertainty["net"]), 6) == 0.286657


def numpy_trials(trials):
    """Example C."""
    import numpy as np

    draw = np.random.default_rng(1)
    q = draw.normal(19.98, 19.98 * 0.002179 / 3, trials) / 3600
    d = draw.triangular(5.96 * (1 - 1e-4), 5.96, 5.96 * (1 + 1e-4), trials) / 1000
    p_bell = draw.normal(105.325, 105.325e-3 / 3, trials)
    p_nozzle = draw.normal(105.275, 105.275e-3 / 3, trials)
    T_bell, T_nozzle = draw.normal(293.0, 0.05, trials), draw.normal(292.0, 0.05, trials)
    K = 0.9996 * draw.uniform(1 - 5e-4, 1 + 5e-4, trials)
    C = 0.6853 * draw.uniform(1 - 5e-5, 1 + 5e-5, trials)
    mu = (
        q
        / (math.sqrt(287.0774) * K * np.pi * d**2 / 4 * C)
        * p_bell
        / p_nozzle
        * np.sqrt(T_nozzle)
        / T_bell
    )
    assert round(mu.std(), 5) == 0.00094
    return np.quantile(mu, [0.025, 0.975])


def suncal_trials():
    """Example C. Prints the seconds that the trials alone took, at their best of three."""
    import suncal

    model = suncal.Model("mu = q/3600/(287.0774**0.5*Z*pi*(d/1000)**2/4*F)*pb/pn*sqrt(Tn)/Tb")
    normal = {"q": (19.98, 19.98 * 0.002179), "pb": (105.325, 0.105325), "pn": (105.275, 0.105275)}
    for name, (value, limit) in (normal | {"Tb": (293.0, 0.15), "Tn": (292.0, 0.15)}).items():
        model.var(name).measure(value).typeb(dist="normal", std=limit / 3)
    model.var("d").measure(5.96).typeb(dist="triangular", a=5.96e-4)
    model.var("Z").measure(0.9996).typeb(dist="uniform", a=0.9996 * 5e-4)
    model.var("F").measure(0.6853).typeb(dist="uniform", a=0.6853 * 5e-5)
    times = []
    for _ in range(3):
        start = time.perf_counter()
        result = model.monte_carlo(samples=1_000_000)
        result.expand("mu")
        times.append(time.perf_counter() - start)
    assert round(float(result.uncertainty["mu"]), 5) == 0.00094
    print(min(times))


def bare_textual():
    from textual.app import App
    from textual.widgets import Static

    class Bare(App):
        def compose(self):
            yield Static("bare app")

    Bare().run()


if __name__ == "__main__":
    globals()[sys.argv[1]]()
