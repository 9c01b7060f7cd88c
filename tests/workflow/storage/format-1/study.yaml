name: study
inputs:
  load:
    distribution: normal
    mean: 10
    std: 2
  extra:
    distribution: normal
    mean: 1
    std: 3
model:
  kind: command
  command: '{python} -S {study_dir}/solve.py'
  files:
  - solve.py
design:
  method: sobol
  samples: 8
refine:
  max_runs: 0
surrogates:
- ersm
- wr_ersm
- quadratic
- grenn
- estm
- kriging
- pce
limits:
  failure:
    response: stress
    max: 36
store: runs
