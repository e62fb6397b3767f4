"""A report's budgets: each as a table with its bars, its advice and its Monte Carlo line."""

from collections.abc import Sequence
from typing import NamedTuple

from fieldtool.entry.units import with_unit
from fieldtool.errors import InputError
from fieldtool.evaluation.advice import advice, variance_share
from fieldtool.evaluation.monte_carlo import FEWEST_TRIALS, Simulations
from fieldtool.messages import figure, gettext, joined, listed, ngettext, shown
from fieldtool.model.outcome import Result
from fieldtool.report import uncertainty_wording
from fieldtool.report.content.charts import Bar
from fieldtool.report.content.document import Block, Row, Table, Text
from fieldtool.session.session import Session
from fieldtool.uncertainty.budget import BudgetRow, combined
from fieldtool.uncertainty.trials import MonteCarlo

# The sources that together make up under this percentage of the variance share a row, if many.
_NEGLIGIBLE, _MANY = 0.5, 8
# The most trials that keep trials × runs × sources, and with it the wait, to a few seconds.
_TRIALS, _MOST_WORK = (200_000, 50_000, 10_000), 400_000_000
# Under this share of u, a contribution is what arithmetic leaves of a source that cancels.
_RESIDUE = 1e-12
_KEY = gettext(
    "A source's contribution, in the result's unit, is |sensitivity| × u, and is drawn as a bar:"
    " dark if it rests on a certificate or a calibration, open if on the method's default, and grey"
    " otherwise. u_a and u_b are the type A and type B parts of the result's u."
)


class MonteCarloCheck(NamedTuple):
    """A report's simulations, or why it has none."""

    simulations: Simulations
    failure: str = ""


def check_by_monte_carlo(session: Session, trials: int | None) -> MonteCarloCheck:
    """With `trials` None, as many as the session's size allows; with 0, no Monte Carlo."""
    results = session.evaluate().results
    if trials is None:
        work = sum(result.n * len(result.budget) for result in results)
        trials = next((each for each in _TRIALS if each * work <= _MOST_WORK), 0)
    elif 0 < trials < FEWEST_TRIALS:
        raise InputError(f"Monte Carlo takes at least {FEWEST_TRIALS} trials, or 0 for none")
    if not (trials and results):
        return MonteCarloCheck({}, gettext("No Monte Carlo check was made."))
    try:
        return MonteCarloCheck(session.monte_carlo(trials))
    except InputError as error:
        # The first-order results stand without it, and their reader should know.
        return MonteCarloCheck({}, joined("", [str(error), "."]))


def doubts(results: Sequence[Result], monte_carlo: MonteCarloCheck) -> list[str]:
    """For the page that states the results, which may be the only one read."""
    tried = ((r, monte_carlo.simulations.get((r.name, r.point))) for r in results)
    differing = listed(result.title for result, found in tried if found and not found.agrees)
    if not differing:
        return []
    return [
        gettext(
            "Monte Carlo gives another interval for {results}; the full report has it.",
            results=differing,
        )
    ]


def budget_blocks(results: Sequence[Result], monte_carlo: MonteCarloCheck) -> list[Block]:
    if not results:
        return []
    return [
        Text(joined(" ", [_KEY, monte_carlo.failure]), "lead"),
        *(_table(r, monte_carlo.simulations.get((r.name, r.point))) for r in results),
    ]


def _table(result: Result, simulation: MonteCarlo | None) -> Table:
    count = _with_own_rows(result)
    rows = [_source_row(result, row) for row in result.budget[:count]]
    if others := result.budget[count:]:
        rows.append(_others_row(result, others))
    remarks = [Text(advice(result))]
    if simulation:
        remarks.append(Text(str(simulation), "" if simulation.agrees else "warning"))
    value = with_unit(result.output.show(result.value), result.unit)
    return Table(
        (
            gettext("Source"),
            gettext("Stated as"),
            "u",
            gettext("Sensitivity"),
            gettext("Contribution"),
            gettext("Variance"),
            "",
        ),
        rows,
        "<=>>>>=",
        joined(
            ": ",
            [
                joined("", [result.title, ", ", value]),
                uncertainty_wording.uncertainty_words(result),
            ],
        ),
        remarks,
        "budget",
    )


def _with_own_rows(result: Result) -> int:
    """How many of the largest sources have rows of their own."""
    count, tail = len(result.budget), 0.0
    for row in reversed(result.budget[1:]):
        tail += variance_share(result, row)
        if tail >= _NEGLIGIBLE:
            break
        count -= 1
    return count if len(result.budget) - count >= _MANY else len(result.budget)


def _source_row(result: Result, row: BudgetRow) -> Row:
    source = row.source
    if row.contribution < _RESIDUE * result.u:
        row = row._replace(component=0.0)
    return Row(
        (
            source.label,
            Text(uncertainty_wording.source_words(row), source.origin),
            with_unit(f"{row.u:.3g}", source.unit),
            shown(row.sensitivity, "z.4g"),
            *_weight(result, [row], source.origin),
        )
    )


def _others_row(result: Result, rows: Sequence[BudgetRow]) -> Row:
    defaults = sum(row.source.origin == "default" for row in rows)
    stated = gettext("{count} of them by default", count=defaults) if defaults else ""
    others = ngettext("{n} other", "{n} others", len(rows))
    return Row((others, Text(stated, "default"), "", "", *_weight(result, rows, "")))


def _weight(result: Result, rows: Sequence[BudgetRow], origin: str) -> tuple[str, str, Bar]:
    contribution, largest = combined(rows), result.budget[0].contribution
    share = sum(variance_share(result, row) for row in rows)
    bar = Bar(contribution / largest if largest else 0.0, origin)
    return shown(contribution, ".3g"), figure(f"{share:.1f} %"), bar
