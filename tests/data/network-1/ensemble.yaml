title: A coupled network with a lymph node
network:
  vessels:
    - {name: left, from: a, to: j, lymphangions: 1, taper: 1.2}
    - {name: right, from: b, to: j, lymphangions: 1, r0: 40}
    - {name: trunk, from: j, to: k, lymphangions: 1}
    - {name: gland, from: k, to: end, resistance: 0.05}
parameters: {q_in.a: 20, p_out: 5, g_gap: 1}
run: {scheme: implicit, t_end: 6000}
output: {traces: {every: 600}}
