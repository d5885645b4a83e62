version: 1
link: sat
frequency: 1 GHz
state: quiet
tec: 20 TECU
elevation: 30 deg
fading: cornell
s4: 0.4
drift_speed: 50 m/s
screen_slope: 3.0
screen_break: 1.0
layer_height: 300 km
layer_thickness: 150 km
irregularity_size: 400 m
group_delay: false
faraday: false
magnetic_field: 3e-05 T
min_elevation: 5 deg
pass_time: 0 s
pass_doppler: false
