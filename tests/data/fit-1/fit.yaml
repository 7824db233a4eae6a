vessel: {inlet: cannula, outlet: cannula}
parameters: {length: 2}
fit:
  vary: {r0: {uniform: [30, 70]}, E_min: {uniform: [20 kPa, 60 kPa]}, f_min: {uniform: [2, 8]}}
  noise: {edd: 3, esd: 3, frequency: 0.5}
  populations: 2
  particles: 48
  effective_draws: 40
  data:
    text: |
      pressure,edd,esd,frequency
      1,127.2,106.6,3.2
      2,226.6,110.1,3.4
      5,281.5,135.4,17.4
