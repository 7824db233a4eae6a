# Massage: the tissue squeezes a lymphangion that pumps uphill, over amplitude and frequency.
title: External compression
parameters:
  p_in: 3
  p_out: 6
  p_e: {sine: {mean: 0}}
design:
  grid:
    p_e.frequency: [0.25, 0.5, 1, 2]
    p_e.amplitude: {from: 0, to: 3, step: 0.25}
run: {scheme: implicit, t_end: 2 min}
