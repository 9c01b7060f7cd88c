"""The jobs of direct simulation: the model itself at plain random samples."""

import json
from collections.abc import Iterator
from dataclasses import asdict
from itertools import islice

import numpy as np

from ..errors import USER_ERRORS
from ..models.protocol import Outcome, Solved, Values
from ..storage.files import write_arrays
from ..study.design import rounded
from ..study.study import Study
from .gathering import result_of
from .job import Job
from .progress import with_progress
from .records import Failure, count_warnings
from .solving import Worker

CHUNK = 1000
_STREAM = 0xD1EC7  # keeps these samples apart from every other use of the seed


def chunk_inputs(study: Study, chunk: int) -> np.ndarray:
    """Samples (CHUNK, k). Each chunk has a stream of its own, so no split of the work changes a sample."""
    random = np.random.default_rng([study.keys.seed, _STREAM, chunk])
    return study.problem.inputs.from_standard(random.standard_normal((CHUNK, len(study.inputs))))


def sample_values(study: Study, start: int, stop: int) -> Iterator[Values]:
    """The samples numbered from `start` up to `stop`."""
    chunks = (rounded(chunk_inputs(study, chunk)) for chunk in range(start // CHUNK, (stop - 1) // CHUNK + 1))
    samples = (study.values(sample) for chunk in chunks for sample in chunk)
    return islice(samples, start % CHUNK, start % CHUNK + stop - start)


def direct_batch(job: Job, start: str, stop: str) -> None:
    """Keep each sample's responses. Only runs of the full model enter the store."""
    study, numbers = job.study, range(int(start), int(stop))
    worker, quick = Worker(study), None
    if job.plan.reduces:
        from .reduction import reduced_model

        quick = reduced_model(job)
    responses = np.full((len(numbers), len(study.problem.responses)), np.nan)
    reduced = np.zeros(len(numbers), dtype=bool)
    failures: list[Failure] = []
    warnings: dict[str, int] = {}
    samples = sample_values(study, numbers.start, numbers.stop)
    for row, number in enumerate(with_progress(numbers, f"direct, samples {start} to {stop}")):
        values = next(samples)
        result: Outcome | Failure | None = quick(values) if quick else None
        reduced[row] = result is not None
        result = result or full_result(worker, number, values)
        if isinstance(result, Failure):
            failures.append(result)
        else:
            responses[row] = [result.extrema[one.name].value for one in study.problem.responses]
            count_warnings(warnings, dict.fromkeys(result.warnings, 1))
    notes = json.dumps({"failures": [asdict(one) for one in failures], "warnings": warnings})
    arrays = {"responses": responses, "reduced": reduced, "notes": np.array(notes)}
    write_arrays(job.plan.path("direct_runs", f"{start}-{stop}.npz"), arrays)


def full_result(worker: Worker, number: int, values: Values) -> Outcome | Failure:
    """The sample on the full model, through the store."""
    assert isinstance(worker.study.model, Solved)
    try:
        key = worker.study.model.key(values)
    except USER_ERRORS as error:
        return Failure(number, values, str(error), refused=True)
    worker.ensure(key, values)
    return result_of(worker.study, key, number, values)
