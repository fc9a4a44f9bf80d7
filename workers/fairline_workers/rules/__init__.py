"""Rules and costs as data, a file for each kind: how the kind is compiled, and the kernels that read it.

The searches ask `line.py`, and know no rule by name. A field whose name begins with `seat_` has a row for
each seat, and one that begins with `class_` a row for each class. `class_seat_` has a column for each seat.
"""
