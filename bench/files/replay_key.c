#include "bench/files/replay_key.h"

#include "bench/files/catalogue.h"
#include "bench/files/json.h"
#include "physics/engine.h"

kb_status kb_read_replays(const kb_yaml *value, unsigned *engines, kb_error *error)
{
    *engines = 0;
    for (size_t i = 0; i < kb_yaml_item_count(value); i++) {
        size_t index = 0;
        const char *version;
        KB_TRY(kb_yaml_name(kb_yaml_item(value, i), "engine", NULL, kb_engine_name_at, NULL, &index,
                            error));
        KB_TRY(kb_engine_version(kb_engine_at(index), &version, error));
        *engines |= 1U << index;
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
    kb_json_close(json, "]");
}
