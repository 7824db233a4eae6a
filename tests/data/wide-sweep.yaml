# Wide, made-up ranges of all the parameters of one lymphangion between two valves.
run: {scheme: implicit}
design:
  lhs:
    samples: 4000
    seed: 1
    vary:
      p_in: {uniform: [-1, 12]}
      p_out: {uniform: [0, 14]}
      p_e: {uniform: [-3, 0]}
      r0: {log_uniform: [15, 500]}
      length: {log_uniform: [0.5, 15]}
      h0_ratio: {uniform: [0.2, 0.4]}
      nu: {uniform: [0.3, 0.6]}
      E_min: {log_uniform: [15000, 70000]}
      E_max: {log_uniform: [70000, 400000]}
      tone: {uniform: [0, 0.3]}
      tube_m: {uniform: [0.4, 0.7]}
      tube_n: {uniform: [-7, -3]}
      tube_z: {uniform: [16, 21]}
      tube_C: {log_uniform: [1e-17, 1e-15]}
      rho: {uniform: [950, 1100]}
      mu: {log_uniform: [0.6, 4]}
      gamma: {uniform: [2, 9]}
      f_min: {uniform: [1, 8]}
      f_Ca: {uniform: [10, 22]}
      t_excited: {uniform: [1.5, 2.5]}
      n_Ca: {uniform: [4, 14]}
      A_Ca_ratio: {uniform: [6, 10]}
      R_I: {uniform: [0.07, 0.13]}
      k_rel: {log_uniform: [5, 20]}
      a1: {log_uniform: [60, 160]}
      a2: {uniform: [0.4, 0.6]}
      a3: {uniform: [18, 32]}
      b1: {uniform: [2, 4]}
      b2: {uniform: [0, 0.5]}
      c1: {log_uniform: [50, 220]}
      c2: {log_uniform: [1.5, 6]}
      k_NO: {uniform: [0, 0.9]}
      tau_NO: {log_uniform: [2, 20]}
      n_NO: {uniform: [0.8, 2]}
      M_st: {uniform: [0.2, 1]}
      M_rg: {log_uniform: [1e-4, 0.15]}
      K_vo: {log_uniform: [2, 50]}
      K_vc: {log_uniform: [2, 50]}
      dp_open: {uniform: [0, 0.3]}
      dp_close: {uniform: [-0.5, 0]}
      L_eff: {log_uniform: [0.05, 0.5]}
