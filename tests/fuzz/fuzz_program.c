// Plays an outside program that is connected to itself, through a checkpoint and to its finish. The
// input stands in for its wire: each frame is a byte that gives its length, and so many bytes.
// When they run out, the program does nothing.
//
// Links: tutti_rti tutti_codec
#include "engine/engine.h"
#include "net/program.h"
#include "net/transport.h"

#include <assert.h>
#include <stdio.h>
#include <stdlib.h>

#define FIELDS                                                                                     \
    "\"fields\": {\"i\": \"int\", \"r\": \"real\", \"b\": \"bool\", \"t\": \"time\", "             \
    "\"w\": \"text\", \"d\": \"bytes\"}"
#define PORTS                                                                                      \
    "{\"all\": {" FIELDS "}, \"bare\": {}, \"word\": {\"fields\": {\"w\": \"text\"}}, "            \
    "\"things\": {\"fields\": {\"d\": \"bytes\"}, \"objects\": true}}"

static const char SCENARIO[] =
    "{\"end\": \"100ns\", \"sample\": \"50ns\", \"federates\": {\"p\": {\"program\": {"
    "\"inputs\": " PORTS ", \"outputs\": " PORTS ", \"metrics\": {\"m\": {}}}}}, \"connections\": ["
    "{\"from\": \"p.all\", \"to\": \"p.all\", \"filter\": {\"r\": {\"max\": 1}}},"
    "{\"from\": \"p.all\", \"to\": \"p.word\"}, {\"from\": \"p.word\", \"to\": \"p.word\"},"
    "{\"from\": \"p.bare\", \"to\": \"p.bare\", \"delay\": \"7ns\"},"
    "{\"from\": \"p.things\", \"to\": \"p.things\"}]}";

static const stamp_t CHECKPOINT = {.time = 20};

static tutti_bytes_t unread;
static letter_t letter;
static const char *fault; // why the wire was cut

// ---- The wire

// What the stand-in says must itself be a frame.
void wire_send_message(wire_t *wire, Tutti__Frame *message, tutti_bytes_t payload)
{
    (void)wire, (void)payload;
    tutti_buffer_t packed = {0};
    tutti__frame__pack(message,
                       tutti_buffer_extend(&packed, tutti__frame__get_packed_size(message)));
    letter_t said = {0};
    const char *wrong = letter_add(&said, bytes_of(&packed), SIZE_MAX);
    assert(!wrong && said.message);
    letter_free(&said);
    tutti_buffer_free(&packed);
}

static tutti_bytes_t next_frame(void)
{
    static const uint8_t IDLE_REPLY[] = {0x42, 10, 0x12, 8, 0, 0,
                                         0,    0,  0,    0, 0, 0}; // a metric of 0
    const uint8_t *start = unread.data;
    if (unread.size == 0 || start[0] >= unread.size)
        return (tutti_bytes_t){IDLE_REPLY, sizeof IDLE_REPLY};
    unread = (tutti_bytes_t){start + 1 + start[0], unread.size - 1 - start[0]};
    return (tutti_bytes_t){start + 1, start[0]};
}

letter_t *wire_receive_letter(wire_t *wire)
{
    (void)wire;
    letter_clear(&letter);
    while (!fault && !letter.message)
        fault = letter_add(&letter, next_frame(), SIZE_MAX);
    return fault ? NULL : &letter;
}

void wire_reject(wire_t *wire, const char *what)
{
    (void)wire;
    fault = what;
}

parting_t wire_parting(wire_t *wire, const char **why)
{
    (void)wire;
    *why = fault;
    return fault ? PARTING_LOST : PARTING_NONE;
}

void hub_wait(hub_t *hub, uint64_t *seen, double seconds) // NOLINT(readability-non-const-parameter)
{
    (void)hub, (void)seen, (void)seconds;
    abort(); // this wire always has a letter or a parting
}

// ---- The run

static federation_t *open_federation(void)
{
    static program_t program;
    static const stand_in_t STAND_IN = {&program.plugin, &program};
    problem_t problem;
    scenario_t *scenario = NULL;
    federation_t *federation = NULL;
    if (scenario_parse("fuzz.json", SCENARIO, &scenario, &problem)) {
        program = (program_t){.spec = scenario->federates[0].program, .plugin = program_plugin};
        program.plugin.ports = program.spec->ports;
        program.plugin.metrics = program.spec->metrics;
        federation_open(scenario, &(federation_options_t){.stand_ins = &STAND_IN}, &federation,
                        &problem);
    }
    if (!federation) {
        fprintf(stderr, "%s\n", problem.text);
        abort();
    }
    federation_seal(federation);
    return federation;
}

static bool advance(engine_t *engine, stamp_t bound, problem_t *problem)
{
    do {
        if (!engine_advance(engine, bound, problem))
            return false;
        engine_records(engine)->size = 0;
    } while (stamp_before(engine_next(engine), bound));
    return true;
}

static void play(federation_t *federation)
{
    problem_t problem;
    engine_options_t options = {.host_count = 1, .trace = true};
    engine_t *first = NULL;
    engine_t *second = NULL;
    tutti_buffer_t snapshot = {0};
    bool saved = engine_create(federation, &options, &first, &problem) &&
                 engine_start(first, &problem) && advance(first, CHECKPOINT, &problem) &&
                 engine_save(first, &snapshot, &problem);
    engine_destroy(first);
    if (saved && engine_create(federation, &options, &second, &problem) &&
        engine_restore(second, bytes_of(&snapshot), &problem) &&
        advance(second, STAMP_NEVER, &problem))
        engine_finish(second, federation->scenario->end, &problem);
    engine_destroy(second);
    tutti_buffer_free(&snapshot);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static federation_t *federation;
    if (!federation)
        federation = open_federation();
    unread = (tutti_bytes_t){data, size};
    fault = NULL;
    play(federation);
    letter_free(&letter);
    letter = (letter_t){0};
    return 0;
}
