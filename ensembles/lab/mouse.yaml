# A starting point for a mouse's collecting vessel. No value here was fitted to a recording, and those
# that are not named are the rat's.
title: Mouse vessel, isobaric steps
vessel: {inlet: cannula, outlet: cannula}
parameters:
  r0: 28 um         # a guess, which gives the 60 um radius at 3 cmH2O of a peripheral vessel in
                    # Baish's data for the network of Grebennikov et al.
  length: 1 mm      # a guess
  f_min: 6 /min     # a guess
  f_Ca: 24 /min     # a guess
  tone: 0.1         # a guess
  p_in: &steps      # Zawieja et al., eLife reviewed preprint 90679
    steps: {values: [3, 2, 1, 0.5, 3, 5, 8, 10], hold: 2 min, rise: 0.5 s}
  p_out: *steps
run: {scheme: implicit}
output: {windows: steps}
