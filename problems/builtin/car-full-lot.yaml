# A car crosses a lot of seven full rows, each with one gap of 3.4 m.
name: car-full-lot
use: car-parking-lot
world:
  min: [0, 0]
  max: [120, 100]
  obstacles:
    - {type: box, center: [53.15, 11], size: [106.3, 4.4]}
    - {type: box, center: [114.85, 11], size: [10.3, 4.4]}
    - {type: box, center: [6.15, 24], size: [12.3, 4.4]}
    - {type: box, center: [67.85, 24], size: [104.3, 4.4]}
    - {type: box, center: [34.15, 37], size: [68.3, 4.4]}
    - {type: box, center: [95.85, 37], size: [48.3, 4.4]}
    - {type: box, center: [52.15, 50], size: [104.3, 4.4]}
    - {type: box, center: [113.85, 50], size: [12.3, 4.4]}
    - {type: box, center: [19.15, 63], size: [38.3, 4.4]}
    - {type: box, center: [80.85, 63], size: [78.3, 4.4]}
    - {type: box, center: [5.15, 76], size: [10.3, 4.4]}
    - {type: box, center: [66.85, 76], size: [106.3, 4.4]}
    - {type: box, center: [41.15, 89], size: [82.3, 4.4]}
    - {type: box, center: [102.85, 89], size: [34.3, 4.4]}
goal: {state: {x: 116, y: 96}, radius: 1}
