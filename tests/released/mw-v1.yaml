version: 1
link: mw
distance: 120 km
frequency: 750 kHz
transmit_power: 1 kW
antenna: antenna-v1.csv
soil: land
time_of_day: night
transition: dusk
transition_time: 7200 s
season: summer
geomagnetic_latitude: 37 deg
sunspot_number: 0.0
region: other
sky_modes: mean
sky_gamma2: 4.0
fade_time: 40 s
median_drift: 0 dB
median_drift_time: 3600 s
time_compression: 1.0
