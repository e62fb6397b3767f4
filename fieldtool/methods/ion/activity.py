"""Ion activity by a selective electrode, after Vasilevskyi and Didych (2014)."""

from collections.abc import Iterator, Sequence

from fieldtool.messages import formula, gettext, joined, listed, pgettext
from fieldtool.methods import common
from fieldtool.methods.ion import declarations, electrode, presentation
from fieldtool.methods.ion.standard_solutions import calibration_for, has_standards
from fieldtool.model.doubt import doubt
from fieldtool.model.figure import ComparisonRules, Condition, Entrant
from fieldtool.model.inputs import Inputs
from fieldtool.model.method import Method
from fieldtool.model.outcome import Check, Output, Result, Run, Status
from fieldtool.model.plot import Plot
from fieldtool.model.quantity import Spread
from fieldtool.real import Real, nominal

_CHECK_TOLERANCE = 0.02  # pX
_LINE_TOLERANCE = 0.6  # mV
_TEMPERATURE_TOLERANCE = 1.0  # K


def model(x: Inputs) -> dict[str, Real]:
    signal = electrode.signal(x)
    values = {"nernst_slope": signal.slope}
    if not signal.from_meter:
        values["potential"] = signal.potential
    if calibration := calibration_for(x, signal):
        values |= calibration.summary(x, signal)
    if x.has("standard_pX"):
        values |= calibration.judge(x, signal) if calibration else {}
        return values | {"standard_pX": x.setting("standard_pX"), "response": signal.potential}

    if not calibration and x.across_runs(has_standards, electrode.ion(x.facts)):
        values["unused_standards"] = 1.0
    if calibration:
        pX = calibration.pX(x, signal)
        pX = pX + calibration.noise(x, signal, nominal(pX))
    elif signal.from_meter:
        U0 = x.facts.value("standard_potential") or 0.0
        pX = (signal.potential - x.error("standard_potential", at=U0)) / signal.slope
    else:
        values["standard_potential"] = x["standard_potential"]
        pX = (signal.potential - values["standard_potential"]) / signal.slope
    pX = pX + x["electrode"] + (x["converter_nonlinearity"] if "counts" in x.used else 0.0)
    return values | {"pX": pX, "activity": 10 ** -nominal(pX)}


def check_run(run: Run) -> Iterator[Check]:
    values, facts = run.values, run.facts
    named, entered = electrode.named_charge(facts), facts.value("charge")
    if named and entered and entered != named:
        message = gettext(
            "{ion} has a charge of {own:+g}, not {entered:+g}",
            ion=facts.value("ion"),
            own=named,
            entered=entered,
        )
        refuses = electrode.charge_is_certain(facts) or entered * named < 0
        yield Check("charge", Status.FAIL, message, refuses=refuses)
    if "unused_standards" in values and "pX" in values:
        message = gettext(
            "the standards are not used: they are unfinished, or were read in another way"
        )
        yield Check("standards", Status.WARNING, message)
    if "standards" not in values:
        return
    low, high = values["lowest_standard"], values["highest_standard"]
    if "slope_share" not in values:
        message = gettext(
            "the standards all have one pX, {low:g}, and give no slope: add a different one",
            low=low,
        )
        yield Check("standards", Status.FAIL, message)
        return
    if facts.has("standard_potential"):
        yield Check(
            "standards", Status.NOTE, gettext("U0 is from the standards, not the one entered")
        )
    yield from _check_standard(run) if "response" in values else _check_temperature(run)
    if low == high:
        yield Check("slope", Status.NOTE, gettext("one standard fixes U0; the slope is Nernst's"))
        return
    share = values["slope_share"]
    if 90 <= share <= 105:
        yield Check(
            "slope", Status.OK, gettext("the slope is {share:.1f} % of Nernst's", share=share)
        )
    else:
        message = gettext(
            "the slope is {share:.1f} % of Nernst's, outside 90 to 105 %", share=share
        )
        yield Check("slope", Status.WARNING, message)
    if "pX" in values and not low <= values["pX"] <= high:
        message = gettext(
            "pX is outside the standards' range of {low:g} to {high:g}", low=low, high=high
        )
        yield Check("range", Status.WARNING, message)


def _check_standard(run: Run) -> Iterator[Check]:
    values, facts = run.values, run.facts
    way = next(way for way in ("pX", "counts", "potential") if way in run.used)
    reading = facts.readings(way)[-1]
    if "read_as" in values:
        stated, read = values["standard_pX"], values["read_as"]
        finding = gettext(
            "the check standard of pX {stated:g} reads {read:.3f}", stated=stated, read=read
        )
        if abs(read - stated) <= _CHECK_TOLERANCE:
            yield Check(
                "check_standard",
                Status.NOTE,
                gettext("{finding}; it does not move the line", finding=finding),
            )
        else:
            yield doubt(
                facts,
                "check_standard",
                reading,
                gettext("is off the line: {finding}", finding=finding),
            )
    if values.get("off_line", 0.0) > _LINE_TOLERANCE:
        pX = values["standard_pX"]
        # Of three, each is as far off the line of the other two.
        if values["standards"] == 3:
            finding = gettext(
                "at <standard_pX> {pX:g} is off the line of the other standards, or one of those"
                " two is",
                pX=pX,
            )
        else:
            finding = gettext(
                "at <standard_pX> {pX:g} is off the line of the other standards", pX=pX
            )
        yield doubt(facts, "standard_off_line", reading, finding)


def _check_temperature(run: Run) -> Iterator[Check]:
    if "pX" not in run.values or "potential" not in run.values or "isopotential" in run.used:
        return
    own, theirs = run.used["temperature"], run.values["standards_temperature"]
    if abs(own - theirs) > _TEMPERATURE_TOLERANCE:
        each = abs(own - theirs) / (273.16 + own)
        message = gettext(
            "the sample's temperature is {own:g} °C and its standards' {theirs:.3g} °C: enter the"
            " electrode's isopotential point, for each pX of which the result is off by {each:.2g}",
            own=own,
            theirs=theirs,
            each=each,
        )
        yield Check("isopotential", Status.WARNING, message)


def calibration_plot(runs: Sequence[Run], _: Sequence[Result]) -> Plot | None:
    standards = [run for run in runs if not run.void and "response" in run.values]
    if not standards or "slope_share" not in (fit := standards[-1].values):
        return None
    # The latest line, with the standards that made it or checked it.
    read = [
        run.values for run in standards if run.values.get("first_standard") == fit["first_standard"]
    ]
    slope = fit["nernst_slope"] * fit["slope_share"] / 100
    low, high = fit["lowest_standard"], fit["highest_standard"]
    U0 = fit["standard_potential"]
    return Plot(
        gettext(
            "Calibration in mV: {slope:+.2f} per pX, {share:.1f} % of Nernst's",
            slope=slope,
            share=fit["slope_share"],
        ),
        "pX",
        [(values["standard_pX"], values["response"]) for values in read],
        ((low, U0 + slope * low), (high, U0 + slope * high)),
    )


def _different_ions(entrants: Sequence[Entrant], _: float | None) -> Iterator[str]:
    stated = (str(entrant.figure.conditions.get("ion", "")) for entrant in entrants)
    by_plain_name = {electrode.plain(ion): ion for ion in stated}
    ions = [ion for ion in by_plain_name.values() if ion]
    if len(ions) > 1:
        yield gettext("Warning: the participants name different ions: {ions}.", ions=listed(ions))


METHOD = Method(
    name="ion",
    title=gettext("Ion activity"),
    summary=gettext("Ion activity by a selective electrode"),
    basis=gettext(
        "Ion activity by a selective electrode, after O. Vasilevskyi and V. Didych (2014)."
    ),
    formula=joined(
        "\n",
        [
            formula(
                "<potential> = <reference_voltage> · <clock_frequency> · <time_constant>",
                "    / (<gain> · <counts>)",
                "pX = <charge> (U0 − <potential>) / (0.1984 (273.16 + <temperature>))",
                "<activity> = 10^−pX",
            ),
            gettext("With standards, U0 and a share of that slope are fitted to them."),
        ],
    ),
    revision=3,
    declared=(*declarations.QUANTITIES, *common.COMMON),
    model=model,
    steps=(
        Output("potential", gettext("Potential"), "mV", ".3f"),
        Output("standard_potential", "U0", "mV", ".3f"),
        Output("nernst_slope", gettext("Nernst's slope"), "mV/pX", "+.3f"),
        Output("slope_share", gettext("Fitted slope"), "%", ".2f"),
        Output("standard_pX", pgettext("ion", "Standard"), "pX", ".3f"),
        Output("activity", gettext("Activity"), "mol/L", ".3e"),
    ),
    results=(
        Output("pX", "pX", "", ".4f", spread=Spread(0.05), remark=presentation.activity_words),
    ),
    rules={
        "charge": gettext("A stated charge is the named ion's."),
        "standards": gettext("Standards differ in pX, and are read as the sample is."),
        "slope": gettext("The fitted slope is 90 to 105 % of Nernst's."),
        "check_standard": gettext(
            "A lone standard after a fuller set reads within 0.02 of its pX."
        ),
        "standard_off_line": gettext(
            "Each of three or more standards lies on the line of the others."
        ),
        "isopotential": gettext(
            "A sample is within 1 K of its standards, or that is corrected for."
        ),
        "range": gettext("A sample lies within the standards' range."),
    },
    check_run=check_run,
    check_point=lambda _: (),
    presentation=presentation.ION,
    point_label=gettext("Sample"),
    plot=calibration_plot,
    comparison=ComparisonRules(
        travels=("item", "ion", "charge"),
        conditions=(
            Condition("ion", gettext("Ion")),
            Condition("temperature", gettext("Temperature"), "degC"),
        ),
        explain=_different_ions,
    ),
)
