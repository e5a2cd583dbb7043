#include "solve/replay_key.h"

#include "core/base/json.h"
#include "physics/engine.h"

static const char *entry_at(const void *unused, size_t index)
{
    return index == 0 ? "fine" : kb_engine_name_at(unused, index - 1);
}

kb_status kb_read_replays(const kb_yaml *value, unsigned *engines, kb_error *error)
{
    *engines = 0;
    for (size_t i = 0; i < kb_yaml_item_count(value); i++) {
        size_t index = 0;
        const char *version;
        KB_TRY(kb_yaml_name(kb_yaml_item(value, i), "engine", NULL, entry_at, NULL, &index, error));
        if (index > 0)
            KB_TRY(kb_engine_version(kb_engine_at(index - 1), &version, error));
        *engines |= index > 0 ? 1U << (index - 1) : KB_REPLAY_FINE;
    }
    return KB_OK;
}

void kb_write_replays(kb_text *json, unsigned engines)
{
    if (engines == 0)
        return;
    kb_json_raw(json, "replay", "[");
    for (size_t i = 0; kb_engine_at(i); i++) {
        if (engines >> i & 1)
            kb_json_string(json, NULL, kb_engine_at(i)->name);
    }
    if (engines & KB_REPLAY_FINE)
        kb_json_string(json, NULL, entry_at(NULL, 0));
    kb_json_close(json, "]");
}
