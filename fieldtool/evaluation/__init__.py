"""From a state to its runs, results and checks: a pure function, kept cheap by a fold."""
