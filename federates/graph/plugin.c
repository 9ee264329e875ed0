// The `graph` federate: dynamic random graphs with an aggregation protocol on their nodes, after
// Jónsson, Vigfússon and Helgason. This file has the descriptor and the ports.
#include "events.h"
#include "metrics.h"
#include "model.h"
#include "snapshot.h"

#include <inttypes.h>
#include <math.h>

enum { PORT_VALUE, PORT_AGGREGATE };

typedef struct value {
    int64_t node;
    double value;
} value_t;

typedef struct aggregate {
    int64_t count;
    double sum, average, min, max;
} aggregate_t;

typedef struct state {
    model_t model;
    aggregate_t reported; // the last that was sent
    bool warned;          // of a message that was ignored
} state_t;

static const tutti_field_t value_fields[] = {
    {TUTTI_MEMBER(value_t, node, TUTTI_INT), .help = "The node's id; the root is 0"},
    {TUTTI_MEMBER(value_t, value, TUTTI_REAL), .help = "Its value from now on"},
    {0},
};

static const tutti_field_t aggregate_fields[] = {
    {TUTTI_MEMBER(aggregate_t, count, TUTTI_INT), .unit = "nodes", .help = "Nodes counted"},
    {TUTTI_MEMBER(aggregate_t, sum, TUTTI_REAL), .help = "The sum of their values"},
    {TUTTI_MEMBER(aggregate_t, average, TUTTI_REAL), .help = "The sum over the count"},
    {TUTTI_MEMBER(aggregate_t, min, TUTTI_REAL), .help = "The least value"},
    {TUTTI_MEMBER(aggregate_t, max, TUTTI_REAL), .help = "The greatest value"},
    {0},
};

static const tutti_port_t ports[] = {
    [PORT_VALUE] = {"value", TUTTI_IN, .fields = value_fields,
                    .help = "Sets a node's value, and replaces its sensor"},
    [PORT_AGGREGATE] = {"aggregate", TUTTI_OUT, .fields = aggregate_fields,
                        .help = "What the root believes, whenever that changes"},
    {0},
};

static void prepare(tutti_t *self)
{
    recipe_t *recipe = tutti_allocate(self, 1, sizeof *recipe);
    self->shared = recipe;
    if (config_check(self))
        recipe_prepare(self, recipe);
}

static void release(tutti_t *self)
{
    if (self->shared)
        recipe_release(self, self->shared);
}

static void report(tutti_t *self)
{
    state_t *state = self->state;
    if (!tutti_connected(self, PORT_AGGREGATE))
        return;
    estimate_t root = model_estimate(self);
    const aggregate_t *last = &state->reported;
    if (root.count == last->count && root.sum == last->sum && root.min == last->min &&
        root.max == last->max)
        return;
    double average = root.sum / (double)root.count;
    state->reported = (aggregate_t){root.count, root.sum, average, root.min, root.max};
    tutti_send(self, PORT_AGGREGATE, &state->reported);
}

static void start(tutti_t *self)
{
    model_start(self);
    snapshot_start(self);
    report(self);
}

static void timer(tutti_t *self, const tutti_timer_t *timer)
{
    if (timer->tag == EVENT_SNAPSHOT)
        snapshot_repeat(self);
    else
        model_timer(self, timer);
    if (key_node(timer->key) == ROOT)
        report(self);
}

static void warn_once(tutti_t *self, const tutti_message_t *message, const char *fault)
{
    state_t *state = self->state;
    const value_t *value = message->data;
    if (!state->warned)
        tutti_warn(self, "values are ignored, the first from %s for node %" PRId64 ": %s",
                   message->sender, value->node, fault);
    state->warned = true;
}

// A value for a node that has died is no mistake: the sender cannot know.
static void message(tutti_t *self, const tutti_message_t *message)
{
    const model_t *model = self->state;
    const value_t *value = message->data;
    if (value->node < 0 || value->node >= model->graph.next_id) {
        warn_once(self, message, "no node has had that id; count from 0, or raise nodes");
        return;
    }
    if (!isfinite(value->value)) {
        warn_once(self, message, "it is not a finite number; filter such values out");
        return;
    }
    node_t *node = graph_find(&model->graph, (tutti_node_t)value->node);
    if (node)
        model_set_value(self, node, value->value);
    if (value->node == ROOT)
        report(self);
}

static void transfer(tutti_t *self, tutti_stream_t *stream)
{
    state_t *state = self->state;
    model_transfer(self, stream);
    TUTTI_TRANSFER(stream, state->reported.count);
    TUTTI_TRANSFER(stream, state->reported.sum);
    TUTTI_TRANSFER(stream, state->reported.min);
    TUTTI_TRANSFER(stream, state->reported.max);
    TUTTI_TRANSFER(stream, state->warned);
}

TUTTI_EXPORT const tutti_plugin_t tutti_plugin = {
    TUTTI_ABI,
    .help = "Dynamic random graphs whose nodes aggregate their values with GAP",
    .version = "1.0",
    .parameters = config_parameters,
    .config_size = sizeof(config_t),
    .ports = ports,
    .metrics = metrics_table,
    .charts = metrics_charts,
    .state_size = sizeof(state_t),
    .state_version = 1,
    .prepare = prepare,
    .release = release,
    .create = model_create,
    .start = start,
    .message = message,
    .timer = timer,
    .prefetch = model_prefetch,
    .sample = metrics_sample,
    .finish = snapshot_finish,
    .destroy = model_destroy,
    .save = transfer,
    .restore = transfer,
};
