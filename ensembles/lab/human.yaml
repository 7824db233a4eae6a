# A starting point for a collecting vessel of a human limb, against a rising outlet pressure. Two
# values are chosen to match measurements in vivo, which were of whole vessels and not of one
# lymphangion. Those that are not named are the rat's.
title: Human vessel against its outlet pressure
parameters:
  r0: 150 um        # a guess
  length: 10 mm     # a guess
  L_eff: 0.5 mm     # a guess
  p_in: 8 mmHg      # a guess
  E_min: 200 kPa    # a guess
  E_max: 1.5 MPa    # so that it pumps against 56 to 59 mmHg (Groenlund et al. 2017, and others)
  f_min: 0.85 /min  # so that it beats 0.6 to 0.9 times a minute (likewise)
  f_Ca: 5 /min      # a guess
design:
  grid:
    p_out: {from: 10 mmHg, to: 70 mmHg, count: 25}
run: {scheme: implicit, t_end: 30 min}
