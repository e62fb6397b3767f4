"""A document as one self-contained HTML page. All text is escaped here, and nowhere else."""

from jinja2 import Environment, PackageLoader, StrictUndefined

from fieldtool.report.document import Document
from fieldtool.text import visible


def css_string(text: str) -> str:
    r"""The inside of a CSS string, with nothing in it that CSS or HTML could act on.

    >>> print(css_string('a "</b'))
    a \22 \3c \2f b
    """
    return "".join(c if c.isalnum() or c == " " else f"\\{ord(c):x} " for c in visible(text))


def _shown(value: object) -> object:
    # What the template itself has made is of a subclass, and keeps its line ends.
    return visible(value) if type(value) is str else value


def html_page(document: Document) -> str:
    environment = Environment(
        loader=PackageLoader("fieldtool.report"),
        autoescape=True,
        finalize=_shown,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {"css_string": css_string, "kind": lambda item: type(item).__name__}
    return environment.get_template("page.html").render(document=document)
