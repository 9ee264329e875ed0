// Makes every kind of result: at each tick it draws a number, sends it, and writes it in its diary,
// as it does with what it hears. At one tick it can be made to misbehave.
#include <inttypes.h>
#include <math.h>
#include <signal.h>
#include <stdlib.h>
#include <time.h>
#include <tutti/federate.h>
#include <tutti/kit/array.h>
#include <unistd.h>

typedef enum deed {
    DEED_NONE,
    DEED_WAIT,
    DEED_DAWDLE, // waits in `prepare`, and again in `create`
    DEED_RESIGN,
    DEED_FAIL,
    DEED_CRASH,
    DEED_CRASH_ONCE,
    DEED_OVERFLOW,
    DEED_ABORT,
    DEED_EXIT,
} deed_t;

typedef struct config {
    tutti_time_t period, until, pause, at;
    int64_t padding;
    bool warn, refuse;
    deed_t deed;
    const char *gate, *ink;
} config_t;

typedef struct state {
    int64_t ticks, heard, sum;
} state_t;

typedef struct note {
    int64_t number;
} note_t;

enum { PORT_OUT, PORT_IN };
enum { METRIC_TICKS, METRIC_HEARD, METRIC_SUM, METRIC_MEAN, METRIC_THIRD, METRIC_SECRET };

static const char *const DEEDS[] = {"none",       "wait",     "dawdle", "resign", "fail", "crash",
                                    "crash_once", "overflow", "abort",  "exit",   NULL};

static const tutti_parameter_t parameters[] = {
    {TUTTI_MEMBER(config_t, period, TUTTI_TIME), .fallback = "1s", .help = "Time between ticks"},
    {TUTTI_MEMBER(config_t, until, TUTTI_TIME), .fallback = "never", .range = "[0s, never]",
     .help = "No tick is later"},
    {TUTTI_MEMBER(config_t, pause, TUTTI_TIME), .fallback = "0s", .help = "Wall time of a tick"},
    {TUTTI_MEMBER(config_t, padding, TUTTI_INT), .fallback = "0", .range = "[0, 4000]",
     .help = "Spaces on each line of the diary"},
    {TUTTI_MEMBER(config_t, warn, TUTTI_BOOL), .fallback = "false", .help = "Warn at each tick"},
    {TUTTI_MEMBER(config_t, refuse, TUTTI_BOOL), .fallback = "false", .help = "Fail to start"},
    {TUTTI_MEMBER(config_t, deed, TUTTI_CHOICE), .fallback = "none", .choices = DEEDS,
     .help = "What it does at `at`"},
    {TUTTI_MEMBER(config_t, at, TUTTI_TIME), .fallback = "0s", .help = "The tick of the deed"},
    {TUTTI_MEMBER(config_t, gate, TUTTI_TEXT), .fallback = "gate",
     .help = "To wait is to make GATE.reached and stay until GATE.open exists"},
    {0},
};

static const tutti_field_t fields[] = {{TUTTI_MEMBER(note_t, number, TUTTI_INT)}, {0}};

static const tutti_port_t ports[] = {
    [PORT_OUT] = {"out", TUTTI_OUT, .fields = fields, .lookahead = TUTTI_MILLISECOND},
    [PORT_IN] = {"in", TUTTI_IN, .fields = fields},
    {0},
};

static const tutti_metric_t metrics[] = {
    [METRIC_TICKS] = {TUTTI_MEMBER(state_t, ticks, TUTTI_INT), .flags = TUTTI_HEADLINE,
                      .unit = "beats"},
    [METRIC_HEARD] = {TUTTI_MEMBER(state_t, heard, TUTTI_INT)},
    [METRIC_SUM] = {TUTTI_MEMBER(state_t, sum, TUTTI_INT)},
    [METRIC_MEAN] = {"mean", TUTTI_REAL},
    [METRIC_THIRD] = {"third", TUTTI_REAL, .flags = TUTTI_FINAL},
    [METRIC_SECRET] = {"secret", TUTTI_REAL, .flags = TUTTI_HIDDEN},
    {0},
};

static void sleep_for(tutti_time_t span)
{
    nanosleep(&(struct timespec){span / TUTTI_SECOND, span % TUTTI_SECOND}, NULL);
}

static bool gate_is(const config_t *config, const char *suffix, bool make)
{
    char path[4096];
    (void)snprintf(path, sizeof path, "%s.%s", config->gate, suffix);
    bool existed = access(path, F_OK) == 0;
    FILE *file = make ? fopen(path, "w") : NULL;
    if (file)
        (void)fclose(file);
    return existed;
}

static void wait_for(const config_t *config, const char *suffix)
{
    gate_is(config, "reached", true);
    while (!gate_is(config, suffix, false))
        sleep_for(TUTTI_MILLISECOND);
}

static size_t recurse(size_t depth)
{
    volatile size_t frame[64] = {depth};
    return depth == SIZE_MAX ? 0 : recurse(depth + 1) + frame[0];
}

static void misbehave(tutti_t *self, const config_t *config)
{
    switch (config->deed) {
    case DEED_WAIT:
        wait_for(config, "open");
        break;
    case DEED_RESIGN:
        tutti_resign(self);
        break;
    case DEED_FAIL:
        tutti_fail(self, "the ink ran out; buy more");
        break;
    case DEED_CRASH:
    case DEED_CRASH_ONCE:
        if (config->deed == DEED_CRASH || !gate_is(config, "reached", true))
            (void)raise(SIGSEGV);
        break;
    case DEED_OVERFLOW:
        tutti_fail(self, "the stack held %zu", recurse(0));
        break;
    case DEED_ABORT:
        abort();
    case DEED_EXIT:
        exit(0);
    case DEED_NONE:
    case DEED_DAWDLE:
        break;
    }
}

static void write_entry(tutti_t *self, const char *who, int64_t number)
{
    const config_t *config = self->config;
    char line[4200];
    int length = snprintf(line, sizeof line, "%" PRId64 " %s %" PRId64 "%*s\n", self->now, who,
                          number, (int)config->padding, "");
    tutti_write(self, "diary.txt", line, (size_t)length);
}

static void set_next_tick(tutti_t *self)
{
    const config_t *config = self->config;
    if (config->period <= config->until - self->now)
        tutti_set_timer(self, config->period, 0);
}

static void dawdle(tutti_t *self)
{
    const config_t *config = self->config;
    if (config->deed == DEED_DAWDLE)
        wait_for(config, self->state ? "open" : "ajar");
}

static void start(tutti_t *self)
{
    const config_t *config = self->config;
    if (config->refuse)
        tutti_fail(self, "it has no wish to start; ask nicely");
    else
        set_next_tick(self);
}

static void timer(tutti_t *self, const tutti_timer_t *due)
{
    (void)due;
    const config_t *config = self->config;
    state_t *state = self->state;
    note_t note = {(int64_t)tutti_below(self, self->random, 1000)};
    state->ticks++;
    write_entry(self, "me", note.number);
    tutti_send(self, PORT_OUT, &note);
    if (config->warn)
        tutti_warn(self, "tick %" PRId64, state->ticks);
    if (config->pause > 0)
        sleep_for(config->pause);
    if (config->deed != DEED_RESIGN || self->now != config->at)
        set_next_tick(self);
    if (self->now == config->at)
        misbehave(self, config);
}

static void message(tutti_t *self, const tutti_message_t *heard)
{
    state_t *state = self->state;
    const note_t *note = heard->data;
    state->heard++;
    state->sum += note->number % 1000;
    write_entry(self, heard->sender, note->number);
}

static void sample(tutti_t *self, double *values)
{
    const state_t *state = self->state;
    values[METRIC_MEAN] = state->heard > 0 ? (double)state->sum / (double)state->heard : NAN;
    values[METRIC_THIRD] = (double)state->ticks / 3;
    values[METRIC_SECRET] = 1;
}

static void finish(tutti_t *self)
{
    if (self->now < self->end)
        tutti_write(self, "early.txt", "", 0);
}

static void transfer(tutti_t *self, tutti_stream_t *stream)
{
    state_t *state = self->state;
    int64_t *counts[] = {&state->ticks, &state->heard, &state->sum};
    for (size_t i = 0; i < sizeof counts / sizeof *counts; i++) {
        TUTTI_TRANSFER(stream, *counts[i]);
        stream->failed |= *counts[i] < 0 || *counts[i] > INT64_MAX / 2;
    }
}

TUTTI_EXPORT tutti_plugin_t tutti_plugin = {
    TUTTI_ABI,
    .help = "Keeps a diary, and misbehaves on request",
    .parameters = parameters,
    .config_size = sizeof(config_t),
    .ports = ports,
    .metrics = metrics,
    .state_size = sizeof(state_t),
    .state_version = 1,
    .prepare = dawdle,
    .create = dawdle,
    .start = start,
    .timer = timer,
    .message = message,
    .sample = sample,
    .finish = finish,
    .save = transfer,
    .restore = transfer,
};

// ---- Other editions, which a test can stand in for this one

static void sample_in_grown(tutti_t *self, double *values)
{
    sample(self, values + 1);
    values[0] = 1;
}

// It has gained a parameter, a metric before all the others, a port before its input and a field of
// its output. It has lost its hidden metric.
static void grow(void)
{
    static tutti_parameter_t more_parameters[TUTTI_COUNT(parameters) + 1] = {
        {TUTTI_MEMBER(config_t, ink, TUTTI_TEXT), .fallback = "blue"}};
    static tutti_metric_t more_metrics[TUTTI_COUNT(metrics) + 1] = {{"pages", TUTTI_REAL}};
    static const tutti_field_t more_fields[] = {{"copy", TUTTI_INT, .size = sizeof(int64_t)},
                                                {TUTTI_MEMBER(note_t, number, TUTTI_INT)},
                                                {0}};
    static tutti_port_t more_ports[TUTTI_COUNT(ports) + 1] = {[PORT_IN] = {"post", TUTTI_IN}};
    more_ports[PORT_OUT] = ports[PORT_OUT];
    more_ports[PORT_OUT].fields = more_fields;
    more_ports[PORT_IN + 1] = ports[PORT_IN];
    tutti_plugin.ports = more_ports;
    memcpy(more_parameters + 1, parameters, sizeof parameters);
    memcpy(more_metrics + 1, metrics, sizeof metrics);
    more_metrics[1 + METRIC_SECRET] = (tutti_metric_t){"blots", TUTTI_REAL};
    tutti_plugin.parameters = more_parameters;
    tutti_plugin.metrics = more_metrics;
    tutti_plugin.sample = sample_in_grown;
}

static void hurry(void)
{
    static tutti_port_t hasty_ports[TUTTI_COUNT(ports)];
    memcpy(hasty_ports, ports, sizeof ports);
    hasty_ports[PORT_OUT].lookahead = 0;
    tutti_plugin.ports = hasty_ports;
}

__attribute__((constructor)) static void choose_edition(void)
{
    const char *edition = getenv("DIARIST_EDITION");
    if (edition && strcmp(edition, "later") == 0)
        tutti_plugin.state_version = 2;
    if (edition && strcmp(edition, "forgetful") == 0)
        tutti_plugin.save = tutti_plugin.restore = NULL;
    if (edition && strcmp(edition, "terse") == 0)
        tutti_plugin.metrics = metrics + 1;
    if (edition && strcmp(edition, "grown") == 0)
        grow();
    if (edition && strcmp(edition, "hasty") == 0)
        hurry();
}
