"""Putting a result's files in a folder in place of an earlier result's, without losing a roster."""

import re
from collections.abc import Mapping
from pathlib import Path

from fairline.files import layout
from fairline.files.writers.atomic import Content, as_bytes, holds, locked, prepare_folder, replace_files
from fairline.files.writers.kept import keep
from fairline.files.writers.subfolders import claim, own_files

# How the files that hold no roster begin. Anything else under such a name is the user's, and may be one.
_OPENINGS = {
    layout.LINES: rb"crew,name,base,",
    layout.BID_OUTCOMES: rb"crew,wish,value,start,end,points,earned,kind,reason\n",
    layout.CHANGES: rb"pairing,change,was,now,date(?![^\n]*crew)",
    **dict.fromkeys((layout.RESULT_LEDGER, layout.NEXT_LEDGER), rb"crew,measure,ahead\n"),
    layout.REPORT: rb"<!doctype html",
    layout.SUMMARY: rb"\{",
}


def replace_result(
    folder: Path, files: Mapping[str, Content | None], subfolders: Mapping[str, Mapping[str, Content]]
) -> dict[str, Path]:
    """Returns the copy that was kept of each replaced file. Every copy is on disk before any file goes."""
    prepare_folder(folder)
    with locked(folder):
        contents = dict(files)
        precious = [name for name in files if not _is_derived(folder / name)]
        earlier = {subfolder: own_files(folder / subfolder) for subfolder in subfolders}
        for subfolder, new in subfolders.items():
            contents |= {f"{subfolder}/{name}": new.get(name) for name in (*earlier[subfolder], *new)}
            precious += [f"{subfolder}/{name}" for name in new if name not in earlier[subfolder]]
        kept = keep(folder, [name for name in precious if not _stays(folder / name, contents[name])])
        for subfolder, new in subfolders.items():
            # Both sets for now, so that the next run can clear up after a crash.
            claim(folder / subfolder, [*earlier[subfolder].items(), *new.items()])
        replace_files(folder, contents, seal=layout.SUMMARY)
        for subfolder, new in subfolders.items():
            claim(folder / subfolder, new.items())
    return kept


def _stays(file: Path, content: Content | None) -> bool:
    return content is not None and holds(file, as_bytes(content))


def _is_derived(file: Path) -> bool:
    if file.name not in _OPENINGS or not file.is_file():
        return False
    if file.name == layout.RESULT_LEDGER and not file.with_name(layout.SUMMARY).exists():
        return False  # A planner's own ledger begins as ours does.
    with file.open("rb") as opened:
        opening = opened.readline(4096).removeprefix(b"\xef\xbb\xbf")
    return re.match(_OPENINGS[file.name], opening, re.IGNORECASE) is not None
