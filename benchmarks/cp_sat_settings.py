"""The settings that CP-SAT was tried with, and the best for each month. `rival --trial` compares them."""

from benchmarks.cp_sat_rival import NO_PRESOLVE, Settings

_LNS = {"num_workers": 2, "use_lns_only": True}
TRIED = {
    "default": Settings({"num_workers": 2}),
    "no-hint": Settings({"num_workers": 8, **NO_PRESOLVE}, hint=False),
    "two": Settings({"num_workers": 2, **NO_PRESOLVE}),
    "eight": Settings({"num_workers": 8, **NO_PRESOLVE}),
    "no-lp": Settings({"num_workers": 2, "linearization_level": 0, **NO_PRESOLVE}),
    "lns": Settings({**_LNS, **NO_PRESOLVE}),
    "lns-presolve": Settings(_LNS),
    "lns-tangents": Settings({**_LNS, **NO_PRESOLVE}, exact=False),
}
CHOSEN = {"bos-737": TRIED["lns"], "bos-737-bids": TRIED["lns"]}
