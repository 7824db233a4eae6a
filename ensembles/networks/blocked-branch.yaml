# Where does the pressure rise when one branch is blocked? The last valve of 'left' narrows until it
# is shut. Plot it with --kind network --member 3 --columns p_mean,q_mean.
title: A tree with one branch blocked
network: {file: tree.csv}
run: {scheme: implicit, t_end: 5 min}
parameters: {p_in: 3, p_out: 5, g_gap: 0.3}
initial: {stagger: 1}
design:
  grid: {M_st.left.3: [1, 0.05, 0.02, 0]}
output:
  traces: {every: 0.1, members: [0, 3]}
