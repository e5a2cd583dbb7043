#include "problems/keys/robots/python_robot.h"

#include "core/base/json.h"
#include "problems/equations/read.h"
#include "problems/keys/python.h"

kb_status kb_read_python_robot(const kb_problem_reader *in, const kb_yaml *map, kb_error *error)
{
    static const char *const known[] = {"python", NULL};
    kb_resolved_problem *resolved = in->resolved;
    const kb_yaml *name = kb_yaml_get(map, "python");
    kb_python_object object;
    KB_TRY(kb_yaml_keys(map, "a robot in Python", known, error));
    KB_TRY(kb_read_python(in->files, name, "robot", &object, error));
    const kb_dynamics_def *def = object.def;
    KB_TRY(kb_read_dynamics(&resolved->memory, def, kb_yaml_get(in->map, "parameters"),
                            &resolved->robot.model, error));
    if (!def->rates)
        return KB_OK;

    kb_equations *equations = (kb_equations *)kb_equations_of(resolved->robot.model);
    kb_text json = {0};
    kb_json_raw(&json, NULL, "{");
    kb_json_string(&json, "python", object.name);
    kb_json_close(&json, "}");
    return kb_document_keep(&resolved->memory, &json, &equations->json, error);
}
