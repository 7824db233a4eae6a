# The paper's local sensitivity study, 22,500 members: 500 base points within 30 % of the values
# below and the defaults, and at each a step of 5 % up and down in every parameter.
title: Local sensitivity, adverse pressure gradient
parameters: {p_in: 3, p_out: 4, k_NO: 0.5}
design:
  local:
    samples: 500
    seed: 1
    step: 0.05
    vary: [r0, a1, a2, a3, b1, c1, c2, R_I, k_rel, n_Ca, A_Ca_ratio, k_NO, tau_NO, n_NO,
           K_vo, K_vc, L_eff, rho, mu, gamma, E_max, E_min]
