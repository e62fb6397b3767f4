"""The rule behind each check that every method gets."""

RULES = {
    "model": "The values entered give a finite result.",
    "alternatives": "An input that can be given in two ways is given in one.",
    "instruments": "Each instrument's certificate is in date, and covers the reading.",
    "own_uncertainty": "A reading that comes with an uncertainty keeps it.",
    "carried": "Setup that is entered in a run holds from that run on.",
    "borrowed_uncertainty": "An uncertainty stated in a run holds from that run on, and for earlier"
    " runs in place of a default.",
    "unused": "Each reading of a run enters its result.",
    "unread": "What is measured in each run is read in that run.",
    "outside_runs": "A reading that is entered outside the runs is used by one of them.",
    "unused_uncertainty": "Each stated uncertainty enters a budget.",
    "neighbours": "A reading lies near the others of its series, and of the point's other runs.",
    "run_apart": "A run's result lies near those of the point's other runs.",
    "outlier": "Grubbs's test at 1 % for the session, allowing for the readings' resolution. The"
    " tool never drops a run.",
    "void_reading": "No run uses what was read in a void run, unless that was kept on purpose.",
    "void_statement": "A void run hands on no uncertainty and no sensor.",
    "later_sensor": "A sensor that is declared in a run holds from that run on.",
    "percent": "An uncertainty in % can be read in only one way.",
    "net_mass": "No tare is subtracted from a mass that the balance gave as net.",
    "shared": "Each point has its own value of what belongs to one point.",
    "linked_value": "A value that is taken from another session is a usual one.",
    "linked_seal": "A session that values are taken from is sealed.",
    "more_doubts": "The first doubts are listed, and the rest as those are settled.",
    "rounding": "The method's own rounding moves a statement by less than a quarter of U.",
    "type_a": "Two runs or more give a type A uncertainty.",
    "two_runs": "Three runs or more give an interval that covers what it states.",
    "revision": "A session keeps the figures of the method's revision that it began with.",
    "date": "The measurement's date is not after its record's.",
    "clock": "The clock never goes back from one event to the next.",
}
