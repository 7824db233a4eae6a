# One lymphangion between two valves, through systole and diastole.
title: "Test case 1: a single lymphangion"
parameters: {p_in: 3, p_out: 4}
run: {stop: time, t_end: 20 s}
output:
  traces: {every: 5 ms, fields: true, cycles: true}
