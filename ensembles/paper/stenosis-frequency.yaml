# Behind a narrow valve, a lymphangion that beats fast has no time to fill. With f_min = f_Ca the
# frequency does not depend on stretch.
title: Upstream stenosis against frequency
vessel: {lymphangions: 3, inlet: cannula, outlet: cannula}
parameters: {p_in: 3, p_out: 6}
run: {t_end: 60 s}
design:
  grid:
    M_st.1: [1, 0.2, 0.1, 0.05, 0.025]
    f_min, f_Ca: {from: 4, to: 24, step: 2}
