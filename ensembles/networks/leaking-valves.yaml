# How does a tree's outflow fall as more of its valves leak? From row to row, those of one more
# vessel stay 30 % open. Plot it with --kind members, or one row with --kind network --member N.
title: A tree whose valves leak, from the trunk upwards
network: {file: tree.csv}
run: {scheme: implicit, t_end: 5 min}
parameters: {p_in: 3, p_out: 6, g_gap: 0.3}
initial: {stagger: 1}
design:
  table:
    text: |
      label,        M_rg.trunk, M_rg.left, M_rg.right, M_rg.a, M_rg.b, M_rg.c, M_rg.d
      0 of 22 leak,  0,   0,   0,   0,   0,   0,   0
      4 of 22 leak,  0.3, 0,   0,   0,   0,   0,   0
      7 of 22 leak,  0.3, 0.3, 0,   0,   0,   0,   0
      10 of 22 leak, 0.3, 0.3, 0.3, 0,   0,   0,   0
      13 of 22 leak, 0.3, 0.3, 0.3, 0.3, 0,   0,   0
      16 of 22 leak, 0.3, 0.3, 0.3, 0.3, 0.3, 0,   0
      19 of 22 leak, 0.3, 0.3, 0.3, 0.3, 0.3, 0.3, 0
      22 of 22 leak, 0.3, 0.3, 0.3, 0.3, 0.3, 0.3, 0.3
