# One lymphangion between two valves, as the outlet pressure climbs. It has failed once its peak
# pressure no longer opens the outlet valve.
title: Pump test
parameters:
  p_in: 3
  p_out: {ramp: {from: 3, to: 18, start: 20 s, duration: 4 min}}
  R_in: 0.02      # a guess: 1 cm of pipette with a bore of 45 um
  R_out: 0.02
run: {scheme: implicit}
output:
  traces: {every: 20 ms, cycles: true}
