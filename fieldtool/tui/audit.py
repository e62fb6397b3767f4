"""The questions that only read a session's file: write its report, and verify it."""

from fieldtool.session.session import Session
from fieldtool.tui.job import Job, typed_path
from fieldtool.tui.pages.reading import ReadingPage
from fieldtool.tui.prompt import Prompt


def write_report(job: Job) -> None:
    def save(typed: str) -> None:
        from fieldtool.report.saving import save_report

        # A replay may stand at any event, and a report is of the whole record.
        session = job.session if job.writable else Session.read(job.session.path)
        save_report([session], out := typed_path(typed))
        job.desk.say(f"Wrote {out}" + ("" if session.state.seal else ", as a draft"))

    suggestion = str(job.session.path.with_suffix(".html"))
    explain = ["End the name in .html for a page to print, or in .csv for a spreadsheet."]
    job.desk.ask(Prompt("Write the report", on_text=save, suggestion=suggestion, explain=explain))


def verify(job: Job) -> None:
    def check(typed: str) -> None:
        from fieldtool.session import verifying

        fingerprint = verifying.parse_fingerprint(typed) if typed.strip() else None
        findings = verifying.verify(job.session.path, fingerprint)
        if fingerprint is None:
            findings.append("with no fingerprint, a rewritten chain or a lost end would not show")
        job.desk.open(ReadingPage(job.desk, "Verified", findings))

    explain = [
        "Type the fingerprint that was kept apart from the file, or its first 16 digits.",
        "Enter alone checks only the chain.",
    ]
    job.desk.ask(Prompt("Verify the record", on_text=check, explain=explain))
