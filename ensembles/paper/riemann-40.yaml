# A jump in area, in a relaxed vessel without friction: a rarefaction runs upstream and a shock
# downstream. Between them A/A0 = 3.4717 and u = 45.31 mm/s.
title: Riemann problem, 40 cells
vessel: {cells: 40, inlet: open, outlet: open, contraction: false}
parameters: {mu: 0}
initial:
  area: {points: [[0.5, 4], [0.5, 3]]}   # A/A0 against x/length
run: {stop: time, t_end: 1.5 ms}
output:
  traces: {every: 0.5 ms, fields: true}
