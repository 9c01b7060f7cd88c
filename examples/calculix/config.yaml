# Your own solver as the model: CalculiX (`ccx` on the path) on an axisymmetric disc.
name: calculix
inputs:
  speed: {distribution: normal, mean: 1168 rad/s, std: 25 rad/s}
  density: {distribution: lognormal, mean: 8210 kg/m^3, cov: 0.02}
  modulus: {distribution: lognormal, mean: 190 GPa, cov: 0.03}
model:
  kind: command
  command: "{python} {study_dir}/solve.py"
  files: [solve.py]
  templates: [disc.inp]
  timeout: 2 min
  run_time: 1 s
responses:
  hoop_stress: {unit: Pa}
  growth: {unit: m}
design: {method: sobol, samples: 16}
refine: {max_runs: 40}
limits:
  strength: {response: hoop_stress, max: 680 MPa}
  clearance: {response: growth, max: 0.23 mm}
