# Six parameters of a cannulated vessel from its isobaric steps: lymphcl fit fit.yaml
title: A simulated vessel, fitted
vessel: {inlet: cannula, outlet: cannula}
fit:
  data: simulated-steps.csv
  vary:
    r0: {uniform: [20, 80]}
    E_min: {uniform: [10 kPa, 80 kPa]}
    E_max: {uniform: [50 kPa, 400 kPa]}
    f_min: {uniform: [0.5, 10]}
    f_Ca: {uniform: [10, 28]}
    A_Ca_ratio: {uniform: [4, 12]}
  noise: {edd: 2 um, esd: 2 um, frequency: 10 %}
