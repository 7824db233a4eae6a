# A coarse version of the paper's pressure grid.
title: Pumping against inlet and outlet pressure
run: {scheme: implicit}
design:
  grid:
    p_in: {from: 2, to: 6, step: 0.5}
    p_out: {from: 2, to: 9, step: 0.5}
