"""The rule behind each check that every method gets."""

from fieldtool.messages import gettext

RULES = {
    "model": gettext("The values entered give a finite result."),
    "alternatives": gettext("An input that can be given in two ways is given in one."),
    "instruments": gettext("Each instrument's certificate is in date, and covers the reading."),
    "own_uncertainty": gettext("A reading that comes with an uncertainty keeps it."),
    "carried": gettext("Setup that is entered in a run holds from that run on."),
    "borrowed_uncertainty": gettext(
        "An uncertainty stated in a run holds from that run on, and for earlier runs in place of a"
        " default."
    ),
    "unused": gettext("Each reading of a run enters its result."),
    "unread": gettext("What is measured in each run is read in that run."),
    "outside_runs": gettext("A value that is entered for the session or a point is used by a run."),
    "unused_setup": gettext("Each value of the setup enters a result."),
    "borrowed": gettext("A point's values stay with it."),
    "changed_rig": gettext("The rig is the same in all the runs of a point."),
    "unused_uncertainty": gettext("Each stated uncertainty enters a budget."),
    "cancelled_uncertainty": gettext("A stated uncertainty that cancels is said to."),
    "neighbours": gettext(
        "A reading lies near the others of its series, and of the point's other runs."
    ),
    "run_apart": gettext("A run's result lies near those of the point's other runs."),
    "outlier": gettext(
        "Grubbs's test at 1 % for the session, allowing for the readings' resolution. The tool"
        " never drops a run."
    ),
    "void_reading": gettext(
        "No run uses what was read in a void run, unless that was kept on purpose."
    ),
    "stale_repeat": gettext("A value that Enter alone repeated follows the one that it repeats."),
    "void_statement": gettext("A void run hands on no uncertainty and no sensor."),
    "later_sensor": gettext("A sensor that is declared in a run holds from that run on."),
    "percent": gettext("An uncertainty in % can be read in only one way."),
    "net_mass": gettext("No tare is subtracted from a mass that the balance gave as net."),
    "shared": gettext("Each point has its own value of what belongs to one point."),
    "second_value": gettext(
        "What describes a point, such as a diameter, is the same in all its runs."
    ),
    "linked_value": gettext("A value that is taken from another session is a usual one."),
    "linked_seal": gettext("A session that values are taken from is sealed."),
    "more_doubts": gettext("The first doubts are listed, and the rest as those are settled."),
    "rounding": gettext("The method's own rounding moves a statement by less than a quarter of U."),
    "type_a": gettext("Two runs or more give a type A uncertainty."),
    "two_runs": gettext("Three runs or more give an interval that covers what it states."),
    "revision": gettext("A session keeps the figures of the method's revision that it began with."),
    "overdue_standard": gettext(
        "A verdict rests on a standard whose certificate is in date, or on one that was accepted"
        " with a reason."
    ),
    "item_twice": gettext("No two meters of a bench have one name."),
    "swapped": gettext("Each meter's reading is entered at its own position."),
    "unmeasured": gettext("Every point that is laid out has a result."),
    "salvage": gettext("The record is the original, and was not salvaged from a damaged file."),
    "date": gettext("The measurement's date is not after its record's."),
    "clock": gettext("The clock never goes back from one event to the next."),
}
