# The loops shrink as the afterload grows. Draw them with: lymphcl plot OUT.h5 --kind loops
title: Pressure-area loops against afterload
parameters: {p_in: 3}
design:
  grid:
    p_out: {from: 3, to: 10, step: 1}
output:
  traces: {every: 2 ms}
