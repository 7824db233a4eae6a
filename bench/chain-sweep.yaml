# The chain of the paper's valve table, as a sweep for scripts/speed_up.py.
title: Valve disease in a chain of three
vessel: {lymphangions: 3, inlet: cannula, outlet: cannula}
parameters: {p_in: 3, p_out: 6}
run: {t_end: 30 s}
design:
  lhs:
    samples: 1000
    vary:
      M_st.1: {uniform: [0.1, 1]}
      M_rg.2: {uniform: [0, 0.1]}
      p_out: {uniform: [4, 7]}
