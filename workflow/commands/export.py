"""`blisk export`: the nominal run as a deck for another solver."""

from pathlib import Path

from ...solver.calculix.deck import write_deck
from ..errors import StudyError, located
from ..models.blisk.model import BliskModel
from ..storage.files import replacing
from ..study.study import load_study
from .study_file import study_file


def export(study: Path | None, calculix: Path) -> None:
    """Write the whole mission at the inputs' means."""
    loaded = load_study(study_file(study))
    if not isinstance(loaded.model, BliskModel):
        raise StudyError("only a study of the model kind `blisk` has a mesh to export.")
    with located("model"):
        case = loaded.model.case(loaded.nominal)
    if calculix.exists() and any(
        calculix.samefile(own) for own in (loaded.file, *loaded.model.sources.paths)
    ):
        raise StudyError(f"{calculix} is one of the study's own files. Choose another name for the deck.")
    with replacing(calculix) as temporary:
        write_deck(case, temporary)
    print(f"Wrote {calculix}. Solve it with: ccx {calculix.with_suffix('')}")
