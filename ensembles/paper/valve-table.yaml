# The paper's table of valve disease, which reports the middle lymphangion (1). Its text gives an
# outlet pressure of 4 cmH2O, but its numbers come from 6.
title: Stenotic and regurgitant valves
vessel: {lymphangions: 3, inlet: cannula, outlet: cannula}
parameters: {p_in: 3, p_out: 6}
run: {t_end: 30 s}
design:
  table:
    text: |
      label,                   M_st.1, M_st.2, M_rg.1, M_rg.2
      healthy,                 1,      1,      0,      0
      left stenosis 0.5,       0.5,    1,      0,      0
      left stenosis 0.1,       0.1,    1,      0,      0
      right stenosis 0.5,      1,      0.5,    0,      0
      right stenosis 0.1,      1,      0.1,    0,      0
      left regurgitation 0.1,  1,      1,      0.1,    0
      left regurgitation 0.8,  1,      1,      0.8,    0
      right regurgitation 0.1, 1,      1,      0,      0.1
      right regurgitation 0.8, 1,      1,      0,      0.8
