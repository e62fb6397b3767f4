"""The elements that a Digital Calibration Certificate is made of, with its figures in D-SI."""

from xml.etree.ElementTree import Element

from fieldtool.messages import Message
from fieldtool.model.outcome import Result
from fieldtool.report.audience import Audience
from fieldtool.report.formats.line_breaks import with_line_breaks
from fieldtool.uncertainty.distributions import coverage_probability

NAMESPACES = {"xmlns:dcc": "https://ptb.de/dcc", "xmlns:si": "https://ptb.de/si"}
# Of every result and condition.
D_SI = {
    "": r"\one",
    "%": r"\percent",
    "degC": r"\degreecelsius",
    "Pa": r"\pascal",
    "kPa": r"\kilo\pascal",
    "kg/m^3": r"\kilogram\metre\tothe{-3}",
    "m^3": r"\metre\tothe{3}",
    "mm": r"\milli\metre",
    "m^3/h": r"\metre\tothe{3}\hour\tothe{-1}",
    "MJ": r"\mega\joule",
    "MJ/m^3": r"\mega\joule\metre\tothe{-3}",
}

Content = Element | str | float | None


def dcc(tag: str, *content: Content, **attributes: str | None) -> Element:
    """None stands for an optional element or attribute that is left out."""
    given = {key: value for key, value in attributes.items() if value is not None}
    return _element(f"dcc:{tag}", content, given)


def _si(tag: str, *content: Content) -> Element:
    return _element(f"si:{tag}", content, {})


def _element(tag: str, content: tuple[Content, ...], attributes: dict[str, str]) -> Element:
    element = Element(tag, attributes)
    for each in content:
        if isinstance(each, Element):
            element.append(each)
        elif isinstance(each, str):
            element.text = each
        elif each is not None:
            element.text = repr(float(each))
    return element


def text(tag: str, words: str) -> Element:
    return dcc(tag, dcc("content", words))


def put_in_words(root: Element, audience: Audience) -> None:
    """Give each message once for each language. A user's words may be in any, and so get none."""
    for parent in list(root.iter()):
        for child in list(parent):
            if child.tag == "dcc:content" and isinstance(child.text, Message):
                parent.remove(child)
                for language, words in audience.each(child.text).items():
                    parent.append(dcc("content", words, lang=language))
    for element in root.iter():
        if element.text:
            element.text = with_line_breaks(audience.label(element.text)).strip()


def name(words: str) -> Element:
    return text("name", words)


def quantity(label: str, value: float, unit: str, **attributes: str | None) -> Element:
    real = _si("real", _si("value", value), _si("unit", D_SI[unit]))
    return dcc("quantity", name(label), real, **attributes)


def measured(result: Result) -> Element:
    """Unrounded, as the seal has it."""
    fixed = result.k_fixed
    uncertainty = _si(
        "expandedMU",
        _si("valueExpandedMU", result.U),
        _si("coverageFactor", result.k),
        _si(
            "coverageProbability",
            coverage_probability(result.dof, result.k) if fixed else result.probability,
        ),
    )
    # D-SI has no k below 1.
    if result.k < 1:
        uncertainty = _si("standardMU", _si("valueStandardMU", result.u))
    return _si(
        "real",
        _si("label", result.name),
        _si("value", result.value),
        _si("unit", D_SI[result.unit]),
        _si("measurementUncertaintyUnivariate", uncertainty),
    )
