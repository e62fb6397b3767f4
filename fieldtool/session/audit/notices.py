"""What every view of a session says before its figures, since the record itself cannot."""

from fieldtool.messages import gettext
from fieldtool.session.audit.superseded import superseded_notices
from fieldtool.session.session import Session


def first_notices(session: Session) -> list[str]:
    return [*rule_notices(session), *superseded_notices(session)]


def rule_notices(session: Session) -> list[str]:
    if not (session.state.seal and session.method.judge):
        return []
    if session.is_bench:
        return [
            gettext("position {position}: {notice}", position=meter.number, notice=notice)
            for meter in session.meters
            for notice in rule_notices(meter)
        ]
    notice = session.evaluate().verdict_notice
    return [notice] if notice else []
