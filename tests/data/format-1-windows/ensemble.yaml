format_version: 1
title: Files with protocols and windows
parameters:
  p_in: {steps: {values: [5, 6], hold: 15 s}}
  p_out: {ramp: {from: 6, duration: 5 s}}
  R_out: 0.02
run: {stop: periodic}
design:
  table:
    text: |
      label, group, p_out.to
      low,   a,     7
      mid,   a,     7.5
      high,  b,     8
output:
  windows: steps
  traces: {every: 5 s}
