# The hoop stress at the bore of a thin rotating disc, against a strength that scatters too.
name: formula
inputs:
  speed: {distribution: normal, mean: 11150 rpm, cov: 0.02}
  density: {distribution: lognormal, mean: 8210 kg/m^3, cov: 0.01}
  radius: {distribution: uniform, lower: 249.5 mm, upper: 250.5 mm}
  strength: {distribution: weibull, mean: 900 MPa, cov: 0.04}
model:
  kind: expression
  responses:
    margin: strength - density * speed**2 * (3.3 * radius**2 + 0.7 * 0.045**2) / 4
responses:
  margin: {unit: Pa}
surrogates: []  # none: the formula itself is sampled
methods: [auto, form, sorm]
limits:
  yield: {response: margin, min: 0}
