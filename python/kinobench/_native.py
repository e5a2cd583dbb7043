"""include/kinobench/ in ctypes. A test compares each struct with what a C compiler makes of it."""

from __future__ import annotations

import ctypes
import functools
from ctypes import CFUNCTYPE, POINTER, c_bool, c_char_p, c_double, c_int, c_size_t, c_void_p
from typing import Any

from . import _install
from .errors import RunError

_TYPES: dict[str, Any] = {
    "bool": c_bool,
    "int": c_int,
    "u32": ctypes.c_uint32,
    "u64": ctypes.c_uint64,
    "size": c_size_t,
    "double": c_double,
    "double3": c_double * 3,
    "double4": c_double * 4,
    "text": c_char_p,
    "texts": POINTER(c_char_p),
    "ptr": c_void_p,
    "message": ctypes.c_char * 1024,
}
STRUCTS: dict[str, Any] = {}


def struct(name: str, members: str) -> Any:
    """Declares a struct. `members` is such as "size: count width; ptr: rows"."""
    groups = (group.split(":") for group in members.split(";"))
    fields = [(each, _TYPES[kind.strip()]) for kind, names in groups for each in names.split()]
    STRUCTS[name] = type(name, (ctypes.Structure,), {"_fields_": fields})
    return STRUCTS[name]


def define(kind: Any, **members: Any) -> Any:
    """A struct of the caller's, with its size set. It does not keep alive what `ptr`s point to."""
    return kind(ctypes.sizeof(kind), **members)


Error = struct("kb_error", "message: message")

SpaceView = struct(
    "kb_space_view",
    "size: size; texts: names units; ptr: kinds min max sample_min sample_max counts",
)
ProblemView = struct(
    "kb_problem_view",
    """text: name robot; ptr: states controls; size: position_size; ptr: start; text: cost;
    double: time_step; u32: min_steps max_steps; size: batch;
    double: edge_length selection_radius pruning_radius; ptr: distance weights;
    bool: keeps_triangle_inequality; size: goal_count;
    ptr: goal_state goal_weights goal_radius goal_terminal_cost goal_at goal_distance;
    size: world_dimensions; ptr: world_min world_max; size: obstacle_count; ptr: obstacle
    obstacle_distance; double: clearance""",
)
GoalArray = CFUNCTYPE(c_void_p, c_void_p, c_size_t)
GoalNumber = CFUNCTYPE(c_double, c_void_p, c_size_t)
GoalDistance = CFUNCTYPE(c_double, c_void_p, c_void_p)

ScenarioDef = struct(
    "kb_scenario_def",
    "size: size; text: problem yaml; texts: plugins; ptr: robots planners dynamics",
)
DynamicsDef = struct("kb_dynamics_def", "size: size; text: robot; ptr: rates context")
RatesFunction = CFUNCTYPE(None, c_void_p, c_void_p, c_size_t, c_void_p, c_void_p, c_void_p)
GoalDef = struct(
    "kb_goal_def",
    "size: size; ptr: state; size: state_size; double: radius terminal_cost; ptr: ignored",
)
ObstacleDef = struct(
    "kb_obstacle_def",
    """size: size; text: type; double3: center; double: radius; double3: sides; double: yaw height;
    ptr: path; size: path_count; bool: repeat; double3: rpy; double4: quaternion;
    ptr: points; size: point_count; ptr: triangles; size: triangle_count; bool: hollow;
    size: keep""",
)
UpdateDef = struct(
    "kb_update_def",
    """size: size; ptr: start; size: start_size; double: clamp; ptr: goals; size: goal_count;
    ptr: obstacles; size: obstacle_count; bool: clear_obstacles; double: elapsed""",
)
SolveDef = struct(
    "kb_solve_def",
    """size: size; text: planner parameters; u64: seed; double: seconds; u64: iterations steps;
    bool: stop_first; ptr: cancel planners parts; bool: explain""",
)
RefineDef = struct(
    "kb_refine_def",
    """size: size; ptr: plan states; size: state_size; text: optimiser parameters; u64: seed;
    double: seconds; u64: iterations steps; ptr: cancel""",
)
Solution = struct(
    "kb_solution",
    """bool: solved; double: cost goal_distance seconds; u64: iterations steps nodes;
    size: edge_count control_size state_size; ptr: durations controls states; text: json;
    ptr: plan; text: diagnosis""",
)
PlanDef = struct("kb_plan_def", "size: size edge_count; ptr: durations controls; text: json")
Judgement = struct(
    "kb_judgement", "bool: valid; double: cost; text: reason; size: edge; double: seconds"
)

Improvement = CFUNCTYPE(c_bool, c_void_p, c_void_p)
SolverDef = struct(
    "kb_solver_def",
    "size: size; text: planner parameters; u64: seed; ptr: on_improvement context planners parts",
)
AdvanceDef = struct(
    "kb_advance_def", "size: size; double: seconds; u64: iterations; bool: stop_first"
)
SolverView = struct(
    "kb_solver_view",
    """ptr: scenario; text: parameters; ptr: best; size: plan_count; int: stopped;
    bool: kept_tree kept_plan""",
)

StatesDef = struct("kb_states_def", "size: size count; ptr: states; size: state_size")
Validity = struct("kb_validity", "size: count; ptr: valid clearances; texts: reasons")
EdgesDef = struct(
    "kb_edges_def",
    """size: size count; ptr: states; size: state_size; ptr: controls; size: control_size;
    ptr: durations; bool: explain trace; ptr: cancel""",
)
Propagation = struct(
    "kb_propagation",
    """size: count state_size; ptr: valid states costs arrival_costs arrival_durations;
    texts: reasons; ptr: failure_times path_offsets path_times path_states""",
)
SampleDef = struct("kb_sample_def", "size: size; ptr: plan times; size: count; double: period")
Trajectory = struct(
    "kb_trajectory",
    "size: count state_size control_size; ptr: times states controls; double: duration",
)

ControllerDef = struct(
    "kb_controller_def", "size: size; ptr: plan; text: controller parameters; u64: seed"
)
ExecuteDef = struct("kb_execute_def", "size: size; ptr: plan; text: yaml; ptr: cancel")
Execution = struct(
    "kb_execution",
    """size: trials succeeded; ptr: arrived seconds tracking_errors least_clearances;
    texts: reasons; size: parameter_count; texts: parameter_names; ptr: parameters""",
)

QueryDef = struct(
    "kb_query_def", "size: size count; ptr: states; size: state_size max_neighbours; double: radius"
)
Matches = struct("kb_matches", "size: count; ptr: offsets ids distances")
CostToGoDef = struct("kb_cost_to_go_def", "size: size roadmap_samples; u64: seed")

ParameterView = struct(
    "kb_parameter_view",
    "text: name help; int: type; double: default_value min max; texts: choices",
)
Component = struct("kb_component", "text: name summary; ptr: parameters; text: needs")
Catalogue = struct("kb_catalogue", "ptr: robots planners engines; texts: problems; ptr: optimisers")

# A function gives an int unless it is listed here.
_RESULTS = {
    "kb_version": c_char_p,
    "kb_scenario_problem": c_void_p,
    "kb_scenario_state_size": c_size_t,
    "kb_solver_inspect": c_void_p,
    "kb_index_count": c_size_t,
}


@functools.cache
def library() -> ctypes.CDLL:
    """Its calls release the interpreter's lock. Pass them ctypes objects, never a bare int."""
    path = _install.library()
    try:
        loaded = ctypes.CDLL(str(path))
    except OSError as cause:
        raise RunError(f"cannot load {path}: {cause}") from None
    for name, result in _RESULTS.items():
        getattr(loaded, name).restype = result
    return loaded
