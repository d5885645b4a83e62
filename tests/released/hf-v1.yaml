version: 1
link: hf
distance: 2000 km
frequency: 9 MHz
state: normal
critical_frequency: 7 MHz
base_height: 250 km
half_thickness: 100 km
beta: 0.005
irregularity_size: 200 m
drift_speed: 50 m/s
modes:
- 1F
- 2F
e_critical_frequency: 3 MHz
vertical_speed: 0 m/s
spacing: 100 m
branches: 2
