# The inlet rises as the outlet falls, so that the flow grows at one mean pressure. Its shear stress
# slows the pacemaker, by the share k_NO at most. Gashev et al. (2002) found that a drop of 7 cmH2O
# slows a rat's mesenteric vessel to a third.
title: Imposed flow
vessel: {inlet: cannula, outlet: cannula}
parameters:
  p_in: {steps: {values: [5, 5.5, 6.5, 7.5, 8.5], hold: 2 min, rise: 0.5 s}}
  p_out: {steps: {values: [5, 4.5, 3.5, 2.5, 1.5], hold: 2 min, rise: 0.5 s}}
  R_in: 0.02      # a guess: 1 cm of pipette with a bore of 45 um
  R_out: 0.02
design:
  grid: {k_NO: [0, 0.4, 0.8]}
run: {scheme: implicit}
output: {windows: steps}
