format_version: 1
title: Files of the implicit scheme
parameters: {p_in: 6}
run: {scheme: implicit}
design:
  table:
    text: |
      label, p_out, f_Ca
      quick, 7,     20
      slow,  7,     4
      later, 8,     20
output:
  traces: {every: 1 s, cycles: true}
