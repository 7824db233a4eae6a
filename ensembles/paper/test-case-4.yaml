# Ten lymphangions and eleven valves. No delay between them is prescribed: each beat stretches the
# next lymphangion, which then fires sooner.
title: "Test case 4: ten lymphangions"
vessel: {lymphangions: 10}
parameters: {p_in: 4, p_out: 4}
run: {t_end: 93 s}
output:
  traces: {every: 10 ms, cycles: true}
