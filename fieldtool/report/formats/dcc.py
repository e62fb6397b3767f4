"""A sealed session as a Digital Calibration Certificate, by PTB's schema 3.3.0."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from xml.etree.ElementTree import Element, indent, tostring

from fieldtool.errors import InputError
from fieldtool.evaluation.evaluation import Evaluation
from fieldtool.messages import gettext, joined, listed, named, pgettext, recorded
from fieldtool.model.outcome import Result
from fieldtool.record.state import State
from fieldtool.report import verdict_wording
from fieldtool.report.audience import Audience
from fieldtool.report.content import declarations, details, history, results, revisions
from fieldtool.report.content.conditions import (
    Condition,
    measuring_conditions,
    point_conditions,
    reference_conditions,
)
from fieldtool.report.content.traceability import Trace, traces
from fieldtool.report.formats.dcc_elements import (
    NAMESPACES,
    dcc,
    measured,
    name,
    put_in_words,
    quantity,
    text,
)
from fieldtool.session.session import Session
from fieldtool.text import same_text
from fieldtool.version import VERSION

_NEEDED = ("laboratory", "customer", "item", "site", "country")
# An outcome that the schema has no word for is given only as text.
_OUTCOMES = {
    "pass": "pass",
    "conditional pass": "conditionalPass",
    "conditional fail": "conditionalFail",
    "fail": "fail",
}
_SIDES = {"beforeAdjustment": gettext("as found"), "afterAdjustment": gettext("as left")}


def dcc_file(session: Session, audience: Audience) -> bytes:
    _require_details(session)
    root = dcc(
        "digitalCalibrationCertificate",
        _administrative_data(session, audience.languages),
        _measurement_results(session),
        schemaVersion="3.3.0",
        **NAMESPACES,
    )
    put_in_words(root, audience)
    indent(root)
    content: bytes = tostring(root, encoding="UTF-8", xml_declaration=True)
    return content + b"\n"


def _require_details(session: Session) -> None:
    state = session.state
    absent = [detail for detail in _NEEDED if not state.stated_values(detail)]
    lacking = [named(detail) for detail in absent]
    if not session.evaluate().results:
        lacking.append(gettext("a result"))
    if len(state.stated_values("country")) > 1:
        lacking.append(gettext("one country for all its points"))
    if not state.seal:
        lacking.append(gettext("a seal"))
    if not lacking:
        return
    refusal = gettext("for a DCC, {path} lacks {what}", path=session.path, what=listed(lacking))
    if absent:
        adding = " ".join(f"{detail}=..." for detail in absent)
        command = f"fieldtool add {session.path} {adding}"
        refusal = gettext("{refusal}; `{command}`, then seal it", refusal=refusal, command=command)
    raise InputError(refusal)


def _administrative_data(session: Session, languages: Sequence[str]) -> Element:
    state = session.state
    items = (
        dcc(
            "item",
            name(item),
            dcc("identifications", _identification("other", item, gettext("Item"))),
        )
        for item in details.statements(state, "item")
    )
    return dcc(
        "administrativeData",
        dcc("dccSoftware", _software()),
        _core_data(session, languages),
        dcc("items", *items),
        dcc("calibrationLaboratory", _contact("contact", state, "laboratory")),
        dcc("respPersons", *_persons(state)),
        _contact("customer", state, "customer"),
        dcc("statements", *_statements(session)),
    )


def _software() -> Element:
    return dcc("software", name("fieldtool"), dcc("release", f"v{VERSION}"))


def _identification(issuer: str, value: str, what: str) -> Element:
    return dcc("identification", dcc("issuer", issuer), dcc("value", value), name(what))


def _core_data(session: Session, languages: Sequence[str]) -> Element:
    state = session.state
    assert state.seal is not None
    first, last = details.days_measured(state)
    site, received = details.stated(state, "site"), state.stated_values("receipt_date")
    owners = (o for o in ("laboratory", "customer") if same_text(site, details.stated(state, o)))
    numbers = {
        pgettext("document", "Report"): history.identity(session),
        gettext("Fingerprint"): state.seal["hash"],
    }
    return dcc(
        "coreData",
        dcc("countryCodeISO3166_1", state.stated_values("country")[0]),
        *(dcc("usedLangCodeISO639_1", language) for language in languages),
        dcc("mandatoryLangCodeISO639_1", languages[0]),
        dcc("uniqueIdentifier", state.seal["hash"]),
        dcc(
            "identifications",
            *(_identification("calibrationLaboratory", n, what) for what, n in numbers.items()),
        ),
        dcc("receiptDate", min(received)) if received else None,
        dcc("beginPerformanceDate", str(first)),
        dcc("endPerformanceDate", str(last)),
        dcc("performanceLocation", next(owners, "other")),
        dcc("issueDate", str(details.day_of_issue(state))),
        *_replaced(state),
    )


def _replaced(state: State) -> Iterator[Element]:
    if seal := revisions.replaced_seal(state):
        digest = seal["hash"]
        change = dcc("typeOfChange", "substituted")
        yield dcc("reportAmendedSubstituted", change, dcc("replacedUniqueIdentifier", digest))
        yield _referral(
            "previousReport",
            gettext("Revision {revision}", revision=seal["revision"]),
            digest,
            digest,
        )


def _referral(tag: str, what: str, number: str, digest: str) -> Element:
    """To another document; one on paper has no digest."""
    return dcc(
        tag,
        text("referral", what),
        dcc("referralID", number),
        dcc("procedure", "SHA-256" if digest else "analogue"),
        dcc("value", digest or "analogue"),
    )


def _contact(tag: str, state: State, who: str) -> Element:
    address = details.stated(state, f"{who}_address") or gettext("Address not stated")
    return dcc(tag, name(details.stated(state, who)), dcc("location", text("further", address)))


def _persons(state: State) -> Iterator[Element]:
    roles = {
        gettext("operator"): details.operators(state),
        gettext("checked by"): state.stated_values("checked_by"),
    }
    roles[gettext("sealed by")] = [state.seals[-1]["operator"]]
    for role, persons in roles.items():
        yield from (dcc("respPerson", dcc("person", name(p)), dcc("role", role)) for p in persons)


def _statements(session: Session) -> Iterator[Element]:
    evaluation = session.evaluate()
    for what, sentences in declarations.declarations(session).items():
        yield from (dcc("statement", name(what), text("declaration", s)) for s in sentences)
    yield dcc(
        "statement",
        name(gettext("Conformity")),
        text("declaration", declarations.conformity_declaration(evaluation)),
        _outcome(evaluation.verdict),
        refType="basic_conformity",
    )


def _outcome(outcome: str | None) -> Element | None:
    return dcc("conformity", _OUTCOMES[outcome]) if outcome in _OUTCOMES else None


def _measurement_results(session: Session) -> Element:
    evaluation = session.evaluate()
    equipment = [_equipment(*each) for each in traces(session) if not each[1].is_bare_default]
    found = evaluation.as_found
    return dcc(
        "measurementResults",
        dcc("measuringEquipments", *equipment) if equipment else None,
        *_points(session, evaluation, "afterAdjustment" if found else ""),
        *(_points(session, found, "beforeAdjustment") if found else ()),
    )


def _used_methods(session: Session) -> Element:
    method = session.method
    about = joined(" ", [method.basis, history.method_words(session)])
    return dcc(
        "usedMethods",
        dcc("usedMethod", name(method.presentation.subject), text("description", about)),
        dcc(
            "usedMethod",
            name(gettext("Expanded uncertainty")),
            text("description", results.UNCERTAINTY),
            refType="basic_uncertainty",
        ),
    )


def _equipment(quantities: str, trace: Trace) -> Element:
    number = trace.certificate or trace.digest
    serial = _identification("manufacturer", trace.serial, gettext("Serial number"))
    return dcc(
        "measuringEquipment",
        name(trace.instrument or quantities),
        text("description", declarations.equipment_words(quantities, trace)),
        _referral("certificate", gettext("Calibration"), number, trace.digest) if number else None,
        dcc("identifications", serial) if trace.serial else None,
        refType="basic_standardUsed",
    )


def _points(session: Session, evaluation: Evaluation, status: str) -> Iterator[Element]:
    """`status` says on which side of an adjustment they lie, if there was one."""
    method = session.method
    for (point, _), results_there in groupby(
        evaluation.results, lambda r: (r.point, bool(r.parts))
    ):
        found = list(results_there)
        title = (
            method.presentation.subject
            if point is None
            else joined(" ", [method.point_label, point])
        )
        conditions = [*_conditions(evaluation, found), *([_adjustment(status)] if status else [])]
        yield dcc(
            "measurementResult",
            name(listed([title, _SIDES[status]]) if status else title),
            _used_methods(session),
            dcc("usedSoftware", _software()),
            dcc("influenceConditions", *conditions),
            dcc("results", *(_result(evaluation, result) for result in found)),
        )


def _adjustment(status: str) -> Element:
    return dcc(
        "influenceCondition",
        name(gettext("Adjustment")),
        dcc("status", status),
        dcc("data", text("text", _SIDES[status])),
        refType="basic_adjustment",
    )


def _conditions(evaluation: Evaluation, found: list[Result]) -> Iterator[Element]:
    method, first = evaluation.method, found[0]
    for result in found:
        yield from (_condition(each, each.label) for each in point_conditions(evaluation, result))
    parts = [part for part, _ in first.parts] or found
    runs = [run for part in parts for run in evaluation.counted(part)]
    for each in measuring_conditions(method, runs):
        yield _condition(each, each.label, _ref_type(each))
    if reference := method.reference_conditions:
        for each in reference_conditions(method, first):
            yield _condition(
                each, gettext("Reference conditions, for the {gas}", gas=reference.gas)
            )


def _ref_type(measured_under: Condition) -> str | None:
    """PTB's examples have none for a pressure or a flow."""
    if measured_under.unit == "degC":
        return "basic_temperature"
    if measured_under.name.endswith("humidity"):
        return "basic_humidityRelative"
    return None


def _condition(condition: Condition, title: str, ref_type: str | None = None) -> Element:
    _, label, lowest, highest, unit, typed = condition
    values = [quantity(label, lowest, unit)]
    if lowest != highest:
        values = [
            quantity(
                gettext("{label}, lowest", label=label),
                lowest,
                unit,
                refType=ref_type and f"{ref_type}Min",
            ),
            quantity(
                gettext("{label}, highest", label=label),
                highest,
                unit,
                refType=ref_type and f"{ref_type}Max",
            ),
        ]
    return dcc(
        "influenceCondition",
        name(title),
        text("description", gettext("Typed as {typed}", typed=typed)) if typed else None,
        dcc("data", *values),
        refType=ref_type,
    )


def _result(evaluation: Evaluation, result: Result) -> Element:
    kind = "measurementError" if result.name.endswith("error") else "measuredValue"
    value = dcc(
        "quantity",
        name(evaluation.method.presentation.full_name(result.output)),
        measured(result),
        _conformity(result),
        refType=f"basic_{kind}",
    )
    words = declarations.result_words(evaluation, result)
    title = results.full_title(evaluation, result)
    return dcc("result", name(title), text("description", words), dcc("data", value))


def _conformity(result: Result) -> Element | None:
    if (judged := result.conformity) is None:
        return None
    limits = (
        quantity(label, limit, result.unit, refType=ref_type)
        for label, limit, ref_type in (
            (gettext("Lower limit"), judged.lower, "basic_toleranceLimitLower"),
            (gettext("Upper limit"), judged.upper, "basic_toleranceLimitUpper"),
        )
        if limit is not None
    )
    statement = dcc(
        "metaData",
        name(gettext("Conformity")),
        dcc("convention", gettext("{rule} decision rule", rule=recorded(judged.rule))),
        text("declaration", verdict_wording.conformity_words(result)),
        _outcome(judged.outcome),
        dcc("data", *limits, quantity(gettext("Conformance probability"), judged.probability, "")),
        refType="basic_conformity",
    )
    return dcc("measurementMetaData", statement)
