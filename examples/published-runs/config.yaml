# The 40 finite-element runs and the inputs of C. Lu, Y.-W. Feng and C.-W. Fei, Energies 12 (2019) 1588,
# Tables 1 and 2. The paper reports a reliability of 0.997; its own runs give about 0.61.
name: published-runs
description: The 40 published runs of Lu, Feng and Fei (2019), Table 2.
inputs:
  inlet_velocity: {distribution: normal, mean: 168 m/s, std: 5.04 m/s}
  inlet_pressure: {distribution: normal, mean: 600 kPa, std: 12 kPa}
  density: {distribution: normal, mean: 8210 kg/m^3, std: 246 kg/m^3}
  speed: {distribution: normal, mean: 1168 rad/s, std: 35 rad/s}
model: {kind: table, file: runs.csv}
surrogates: [ersm, wr_ersm]
methods: [auto, moments, monte_carlo]
limits:
  strength: {response: stress, max: {fuzzy: triangular, low: 981.2 MPa, mode: 986.2 MPa, high: 991.2 MPa}}
