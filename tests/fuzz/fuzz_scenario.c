// The input is a scenario's text, then settings, with NULs between. It goes in packed, so that no
// path in it is opened.
#include "../unit/scenario/every_type.h"
#include "base/pack.h"
#include "scenario/config.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>
#include <tutti/kit/memory.h>
#include <tutti/kit/text.h>

static void pack_input(const char *text, size_t size, tutti_buffer_t *packed)
{
    uint64_t settings = 0;
    for (size_t i = 0; i < size; i++)
        settings += text[i] == '\0';
    pack_text(packed, "fuzz.json");
    pack_text(packed, text);
    pack_u64(packed, settings);
    for (; settings > 0; settings--) {
        text += strlen(text) + 1;
        pack_text(packed, text);
    }
    pack_u64(packed, 0);
}

static bool resolve(const char *text, size_t size, tutti_buffer_t *resolved)
{
    tutti_buffer_t packed = {0};
    scenario_t *scenario;
    problem_t problem;
    const void *config;
    pack_input(text, size, &packed);
    bool sound = scenario_unpack(bytes_of(&packed), &scenario, &problem);
    for (uint32_t i = 0; sound && i < scenario->federate_count; i++)
        sound = config_bind(scenario, i, config_rows, sizeof(config_t), &config, &problem);
    if (sound)
        scenario_resolved(scenario, resolved);
    assert(sound || problem.status == STATUS_BAD_INPUT);
    scenario_free(scenario);
    tutti_buffer_free(&packed);
    return sound;
}

// What is accepted must resolve to a scenario that resolves to itself.
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    char *text = tutti_strndup((const char *)data, size);
    tutti_buffer_t once = {0};
    tutti_buffer_t twice = {0};
    if (tutti_text_is_utf8(text, size) && resolve(text, size, &once)) {
        bool sound = resolve(once.data, once.size, &twice);
        assert(sound && strcmp(once.data, twice.data) == 0);
    }
    tutti_buffer_free(&once);
    tutti_buffer_free(&twice);
    free(text);
    return 0;
}
