# MotionBenchMaker's problems for each robot under $MOTION_BENCH_MAKER, in the layout of VAMP's
# resources with each problems.tar.bz2 unpacked in its folder. An invalid problem is passed over.
name: motion-bench-maker
runs: 1
seed: 1
budget: {time: 10s, stop: first}

planners: [rrt-connect]
problems:
  - each: $MOTION_BENCH_MAKER/*/problems/*/scene*.yaml
    name: $1-$2-$3
    skip_unusable: true
    robot: arm
    arm:
      file: $MOTION_BENCH_MAKER/$1/$1_spherized.urdf
      srdf: $MOTION_BENCH_MAKER/$1/$1.srdf
    moveit:
      scene: $0
      request: $MOTION_BENCH_MAKER/$1/problems/$2/request$3.yaml
    cost: distance
