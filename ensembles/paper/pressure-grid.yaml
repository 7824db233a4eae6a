# The paper's contour maps: one lymphangion between two valves, under every pair of pressures.
# Each member stops once its cycle repeats.
title: Indexes against inlet and outlet pressure
design:
  grid:
    p_in: {from: 0, to: 9, step: 0.1}
    p_out: {from: 0, to: 9, step: 0.1}
