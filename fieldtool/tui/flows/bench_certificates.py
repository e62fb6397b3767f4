"""Split a sealed bench, and write each meter's certificate."""

from importlib.util import find_spec
from pathlib import Path

from fieldtool.messages import gettext, joined, ngettext
from fieldtool.report.certificates import write_certificate
from fieldtool.session.bench.split import has_record, split
from fieldtool.tui.dialogs.dialog import Question
from fieldtool.tui.dialogs.file import typed_path
from fieldtool.tui.flows.auditing import snapshot
from fieldtool.tui.flows.languages import usual_report_language
from fieldtool.tui.host import ask, in_background, say
from fieldtool.tui.open_session import OpenSession

_BAR = 24


async def write_certificates(opened: OpenSession) -> None:
    path, ending = opened.session.path, ".pdf" if find_spec("typst") else ".html"
    explain = [
        gettext("Each meter gets its own session and its certificate there, named by its item.")
    ]
    suggestion = str(path.with_name(f"{path.stem}-meters"))
    folder: Path = await ask(
        Question(gettext("Folder for the meters"), typed_path, explain, suggestion)
    )
    total = sum(map(has_record, opened.session.meters))
    parts = split(await in_background(snapshot(opened)), folder)

    language = usual_report_language()

    def write_next() -> bool:
        part = next(parts)
        write_certificate(part, ending, language=language)
        return part.changed

    changed = 0
    for done in range(total):
        filled = _BAR * done // total
        progress = gettext("{done} of {total} meters", done=done, total=total)
        say(joined(" ", ["█" * filled + "░" * (_BAR - filled), progress]), "note")
        changed += await in_background(write_next)
    said = [
        ngettext(
            "Wrote {n} certificate in {folder}",
            "Wrote {n} certificates in {folder}",
            total,
            folder=folder,
        )
    ]
    if changed < total:
        said.append(gettext("new or changed among them: {count}", count=changed))
    say(joined("; ", said))
