# A segment without valves between two pipettes, with both ends at one pressure. The steps are those
# of Zawieja et al. (eLife reviewed preprint 90679); the vessel is the paper's, from the rat.
title: Isobaric pressure steps
vessel: {inlet: cannula, outlet: cannula}
parameters:
  p_in: &steps
    steps: {values: [3, 2, 1, 0.5, 3, 5, 8, 10], hold: 2 min, rise: 0.5 s}
  p_out: *steps
run: {scheme: implicit}
output:
  windows: steps
  traces: {every: 50 ms}
