# A leaking valve downstream fills the middle lymphangion to the outlet pressure.
title: Regurgitation of the downstream valve
vessel: {lymphangions: 3, inlet: cannula, outlet: cannula}
parameters: {p_in: 3, p_out: 6}
run: {t_end: 60 s}
design:
  grid:
    M_rg.2: [0, 0.05, 0.1, 0.2, 0.4, 0.8, 1]
output:
  traces: {every: 5 ms}
