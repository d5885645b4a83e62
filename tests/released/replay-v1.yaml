version: 1
description: The worst satellite from 0.0
link: sat
frequency: 400000000.0
layer_height: 300000.0
irregularity_size: 400.0
drift_speed: 100.0
mapping: thin-shell
timeline_step: 24.0
timeline:
- {time: 0.0, tec: 54.92, tec_sigma: 0.003689}
- {time: 120.0, tec: 49.4, tec_sigma: 0.01816}
- {time: 240.0, tec: 33.26, tec_sigma: 0.1026}
- {time: 360.0, tec: 49.27, tec_sigma: 0.02439}
- {time: 480.0, tec: 54.92, tec_sigma: 0.003893}
