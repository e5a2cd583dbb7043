# A family: the forests of ugv-forest, which the vehicle maps as it drives, replanning twice a second.
use: ugv-forest
name: ugv-unseen-forest
episode: {period: 0.5s, sensor_range: 20, occlusion: true, noise: 0.01, following_error: 0.1}
