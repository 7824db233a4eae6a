# The outlet pressure rises above the inlet's, then falls below it. The shear stress of the flow
# that follows slows every lymphangion.
title: "Test case 3: inhibition by shear stress"
vessel: {lymphangions: 3, inlet: cannula, outlet: cannula}
parameters:
  p_in: 3.5
  p_out: {points: [[20, 3.5], [32, 8], [62, 8], [74, 1], [134, 1], [146, 3.5]]}
run: {t_end: 166 s}
output:
  traces: {every: 10 ms, cycles: true}
