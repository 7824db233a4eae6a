# A narrow valve downstream of the middle lymphangion raises its systolic pressure.
title: Stenosis of the downstream valve
vessel: {lymphangions: 3, inlet: cannula, outlet: cannula}
parameters: {p_in: 3, p_out: 6}
run: {t_end: 60 s}
design:
  grid:
    M_st.2: [1, 0.5, 0.3, 0.2, 0.1, 0.05, 0.025]
output:
  traces: {every: 5 ms}
