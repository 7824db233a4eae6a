# The outlet pressure climbs to 13 cmH2O and drops back. The downstream lymphangion beats faster as
# it is stretched, and the middle one stops ejecting near 11 cmH2O.
title: "Test case 2: a ramp in outlet pressure"
vessel: {lymphangions: 3, inlet: cannula, outlet: cannula}
parameters:
  p_in: 3
  p_out: {points: [[60, 3], [180, 13], [210, 13], [210, 3]]}
run: {t_end: 270 s}
output:
  traces: {every: 10 ms, cycles: true}
